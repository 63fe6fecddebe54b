# For a GA with Gaussian mutation. It explores with the starting sigma for half of the run, and then
# shrinks the steps whenever the best stands still. That costs some late jumps out of local optima.
version: 1
inference: tsk                # the result is a weighted mean of the terms' constants
inputs:
  stagnation:                 # generations since the best improved
    range: [0, 3]
    terms: [none, long]
  progress:                   # the share of the budget used
    terms:
      early: {trapezoid: [0, 0, 0.5, 0.9]}
      late: {trapezoid: [0.5, 0.9, 1, 1]}
outputs:
  mutate.sigma:
    mode: multiply            # a factor an epoch, so the file suits any scale
    range: [0.5, 2]
    log: true
    terms:
      smaller: {constant: 0.8}
      same: {constant: 1}
rules:
  - if stagnation is none or progress is early then mutate.sigma is same
  - if stagnation is long and progress is late then mutate.sigma is smaller
