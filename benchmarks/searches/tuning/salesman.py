"""Permutations, eaSimple, long: the shortest tour of random cities."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, permutations

POPULATION, NGEN, CXPB, MUTPB = 50, 250, 0.7, 0.2
CITIES = 40

PLACES = np.random.default_rng(106).random((CITIES, 2))
DISTANCES = np.linalg.norm(PLACES[:, None] - PLACES, axis=2)
PREVIOUS = np.arange(CITIES) - 1


@counted
def evaluate(individual: Any) -> tuple[float]:
    tour = np.asarray(individual)
    return (float(DISTANCES[tour[PREVIOUS], tour].sum()),)


toolbox = permutations("Tour", MINIMIZE, CITIES)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxOrdered)
toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaSimple(population, toolbox, CXPB, MUTPB, ngen, halloffame=best, verbose=False)
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
