"""Bits, eaSimple, short, deceptive: 25 traps of four bits, each leading away from its optimum."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MAXIMIZE, bits

POPULATION, NGEN, CXPB, MUTPB = 300, 40, 0.8, 0.1
TRAPS, WIDTH = 25, 4

PAYOFFS = np.array([*range(WIDTH - 1, -1, -1), WIDTH])
ONES = np.ones(WIDTH, dtype=int)


@counted
def evaluate(individual: Any) -> tuple[float]:
    return (int(PAYOFFS[np.asarray(individual).reshape(TRAPS, WIDTH).dot(ONES)].sum()),)


toolbox = bits("Traps", MAXIMIZE, TRAPS * WIDTH)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.01)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaSimple(population, toolbox, CXPB, MUTPB, ngen, halloffame=best, verbose=False)
    return -best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
