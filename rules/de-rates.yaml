# For DE/rand/1/bin on a small budget. While many trials succeed, it changes many genes at once;
# when few do, it takes shorter steps in fewer genes.
version: 1
inference: tsk                # the result is a weighted mean of the terms' peaks
inputs:
  success_rate:               # the share of trials that are no worse than their targets
    range: [0.05, 0.3]
    terms: [low, high]
outputs:
  F:
    range: [0.3, 0.4]
    terms: [small, large]
  CR:
    range: [0.1, 0.8]
    terms: [low, high]
rules:
  - if success_rate is low then F is small and CR is low
  - if success_rate is high then F is large and CR is high
