"""Control for DEAP."""
