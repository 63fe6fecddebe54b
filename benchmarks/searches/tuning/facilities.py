"""Permutations, eaMuPlusLambda, short: quadratic assignment of facilities to a grid of sites."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, permutations

MU, LAMBDA, NGEN, CXPB, MUTPB = 100, 200, 40, 0.7, 0.2
SITES = 30

rng = np.random.default_rng(107)
FLOWS = rng.integers(1, 10, (SITES, SITES)) * (rng.random((SITES, SITES)) < 0.3)
GRID = np.array([divmod(site, 6) for site in range(SITES)])
DISTANCES = np.abs(GRID[:, None] - GRID).sum(axis=2)


@counted
def evaluate(individual: Any) -> tuple[float]:
    site = np.asarray(individual)
    return (int(np.vdot(FLOWS, DISTANCES.take(site, 0).take(site, 1))),)


toolbox = permutations("Facilities", MINIMIZE, SITES)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxPartialyMatched)
toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.05)
toolbox.register("select", tools.selBest)


def main() -> float:
    population = toolbox.population(n=MU)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaMuPlusLambda(
            population, toolbox, MU, LAMBDA, CXPB, MUTPB, ngen, halloffame=best, verbose=False
        )
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
