"""Bits with two objectives, eaMuPlusLambda with NSGA-II, long: projects of low cost and high return."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.fronts import minus_hypervolume
from shared.genomes import bits

MU, LAMBDA, NGEN, CXPB, MUTPB = 30, 40, 200, 0.7, 0.2
PROJECTS = 200

TABLE = np.random.default_rng(111).uniform(0.1, 1, (2, PROJECTS))
TABLE /= TABLE.sum(axis=1, keepdims=True)


@counted
def evaluate(individual: Any) -> tuple[float, float]:
    cost, gain = TABLE.dot(individual).tolist()
    return cost, gain


toolbox = bits("Projects", (-1.0, 1.0), PROJECTS)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.02)
toolbox.register("select", tools.selNSGA2, nd="log")


def main() -> float:
    population = toolbox.population(n=MU)
    with generations(NGEN) as ngen:
        algorithms.eaMuPlusLambda(population, toolbox, MU, LAMBDA, CXPB, MUTPB, ngen, verbose=False)
    return minus_hypervolume(population, reference=(1, 0))


if __name__ == "__main__":
    report(main)
