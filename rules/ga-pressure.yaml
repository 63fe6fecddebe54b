# For a GA with tournament selection and a population of 50 or more. Diversity is worth less
# the less time is left to use it, so the tournaments grow as the budget runs out.
version: 1
inference: tsk                # the result is a weighted mean of the terms' peaks
inputs:
  progress:                   # the share of the budget used
    terms: [early, late]
outputs:
  select.tournsize:
    range: [4, 20]
    terms: [small, large]
rules:
  - if progress is early then select.tournsize is small
  - if progress is late then select.tournsize is large
