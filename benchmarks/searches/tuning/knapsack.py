"""Bits, eaSimple, short: a 0/1 knapsack with a penalty for excess weight."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MAXIMIZE, bits

POPULATION, NGEN, CXPB, MUTPB = 300, 40, 0.5, 0.2
ITEMS = 150

rng = np.random.default_rng(101)
WEIGHTS = rng.uniform(1, 50, ITEMS)
TABLE = np.array([WEIGHTS, WEIGHTS * rng.uniform(0.5, 2, ITEMS)])
CAPACITY = 0.4 * WEIGHTS.sum()


@counted
def evaluate(individual: Any) -> tuple[float]:
    weight, value = TABLE.dot(individual).tolist()
    return (value - 3 * max(weight - CAPACITY, 0),)


toolbox = bits("Knapsack", MAXIMIZE, ITEMS)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaSimple(population, toolbox, CXPB, MUTPB, ngen, halloffame=best, verbose=False)
    return -best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
