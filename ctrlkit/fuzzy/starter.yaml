# Rules that adjust an evolutionary algorithm while it runs. Edit them, then:
#   ctrlkit rules check FILE                                          finds mistakes and gaps
#   ctrlkit rules eval FILE diversity=0.1 stagnation=9 --explain      shows which rules fire
#   ctrlkit rules plot FILE                                           draws them
#   ctrlkit wrap --control FILE my_ga.py                              runs a DEAP script under them
version: 1

# What the rules look at: signals (diversity, stagnation, progress, duplicates, improvement,
# success_rate) or parameters. A term is a word for part of the range. Terms overlap, so a
# value can be partly low and partly medium, and the rules for both then have a say.
inputs:
  diversity:                            # 1 in the first population, 0 when all are alike
    terms: [low, medium, high]          # spread evenly over the range, 0..1 unless given
  stagnation:                           # generations since the best improved
    range: [0, 20]                      # more than 20 counts as 20
    terms:
      short: {triangle: [0, 0, 8]}      # true at 0, fading until 8
      long: {trapezoid: [4, 12, 20, 20]}    # starts at 4, true from 12 on

# What the rules set. `ctrlkit inspect my_ga.py` lists a script's parameters.
outputs:
  mutpb:                                # the chance that a child is mutated
    range: [0, 0.6]
    terms: [low, medium, high]

# Conditions may also use or, not, very, somewhat and parentheses.
# Where no rule applies, the parameter stays as it is.
rules:
  - if diversity is low and stagnation is long then mutpb is high
  - if diversity is medium or stagnation is short then mutpb is medium
  - if diversity is high then mutpb is low
