# For any GA. Crossing copies gives more copies, so as the population fills with them,
# crossover gives way to mutation. The two rates always add up to 1.
version: 1
inference: tsk                # the result is a weighted mean of the terms' peaks
inputs:
  duplicates:                 # the share of members whose fitness repeats another's
    terms: [few, some, many]
outputs:
  mutpb:
    range: [0.1, 0.9]
    terms: [low, medium, high]
  cxpb:
    range: [0.1, 0.9]
    terms: [low, medium, high]
rules:
  - if duplicates is few then cxpb is high and mutpb is low
  - if duplicates is some then cxpb is medium and mutpb is medium
  - if duplicates is many then cxpb is low and mutpb is high
