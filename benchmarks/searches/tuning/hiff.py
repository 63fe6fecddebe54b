"""Bits, elitist eaSimple, long, deceptive: Watson's hierarchical if-and-only-if."""

from typing import Any

import numpy as np
from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MAXIMIZE, bits
from shared.loops import ea_elitist

POPULATION, ELITE, NGEN, CXPB, MUTPB = 60, 2, 200, 0.9, 0.1
LENGTH = 128

SIZES = np.array([size for size in (2, 4, 8, 16, 32, 64, 128) for _ in range(0, LENGTH, size)])
STARTS = np.array([start for size in (2, 4, 8, 16, 32, 64, 128) for start in range(0, LENGTH, size)])
BLOCKS = ((STARTS[:, None] <= np.arange(LENGTH)) & (np.arange(LENGTH) < (STARTS + SIZES)[:, None])).astype(
    np.float32
)
HALVES = (SIZES / 2).astype(np.float32)


@counted
def evaluate(individual: Any) -> tuple[float]:
    # A block scores its size if it holds only zeros or only ones.
    uniform = np.abs(BLOCKS.dot(individual) - HALVES) == HALVES
    return (LENGTH + int(SIZES.dot(uniform)),)


toolbox = bits("Hiff", MAXIMIZE, LENGTH)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=1 / LENGTH)
toolbox.register("select", tools.selTournament, tournsize=2)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(ELITE)
    with generations(NGEN) as ngen:
        ea_elitist(population, toolbox, CXPB, MUTPB, ngen, best)
    return -best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
