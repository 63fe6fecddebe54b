"""Control in a loop of one's own: read the values when breeding, and report each generation's survivors.

python examples/own_loop.py
"""

import numpy as np

import ctrlkit as ck

GENERATIONS, SIZE, VARIABLES = 200, 30, 10
rng = np.random.default_rng(1)


def sphere(population):
    return (population**2).sum(axis=1)


def next_generation(population, mutpb, sigma):
    """Mutate each gene with the chance `mutpb`, and keep the best of parents and children."""
    steps = rng.normal(0, sigma, population.shape) * (rng.random(population.shape) < mutpb)
    everyone = np.vstack([population, population + steps])
    return everyone[np.argsort(sphere(everyone))[:SIZE]]


control = ck.Control(
    {"mutpb": ck.Real(0.05, 1, init=0.2), "sigma": ck.Real(1e-3, 3, init=1, log=True)},
    ck.Fuzzy("mutpb", rules="fuzzy-a"),
    ck.HyperHeuristic("sigma"),
    generations=GENERATIONS,
    seed=1,
)

population = rng.uniform(-5, 5, (SIZE, VARIABLES))
control.observe(sphere(population), genomes=population)
for _ in range(GENERATIONS):
    population = next_generation(population, control["mutpb"], control["sigma"])
    control.observe(sphere(population), genomes=population)

print(control.trace)  # control.trace.plot() draws it
