"""A PyGAD search under control. Needs the extra: pip install 'ctrlkit[pygad]'."""

import numpy as np
import pygad

from ctrlkit.adapters.pygad import attach


def closeness(ga, solution, index):
    return -float(np.sum((solution - 1) ** 2))


ga = pygad.GA(
    num_generations=100,
    num_parents_mating=10,
    fitness_func=closeness,
    sol_per_pop=30,
    num_genes=10,
    parent_selection_type="tournament",
    random_seed=1,
)
attached = attach(ga)
ga.run()

print(attached.trace.table(rows=11))
