"""Bits, eaMuPlusLambda, long: an NK landscape with random neighbours."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MAXIMIZE, bits

MU, LAMBDA, NGEN, CXPB, MUTPB = 30, 60, 200, 0.6, 0.3
N, K = 96, 4

rng = np.random.default_rng(102)
LINKS = np.array([[gene, *rng.choice(np.delete(np.arange(N), gene), K, replace=False)] for gene in range(N)])
PAYOFFS = rng.random(N * 2 ** (K + 1))
ROWS = np.arange(N) * 2 ** (K + 1)
PLACES = 2 ** np.arange(K + 1)


@counted
def evaluate(individual: Any) -> tuple[float]:
    patterns = np.asarray(individual)[LINKS].dot(PLACES)
    return (float(PAYOFFS[ROWS + patterns].sum()) / N,)


toolbox = bits("Landscape", MAXIMIZE, N)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.02)
toolbox.register("select", tools.selTournament, tournsize=2)


def main() -> float:
    population = toolbox.population(n=MU)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaMuPlusLambda(
            population, toolbox, MU, LAMBDA, CXPB, MUTPB, ngen, halloffame=best, verbose=False
        )
    return -best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
