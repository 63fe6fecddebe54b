"""Reals, eaMuCommaLambda, long, noisy: a shifted sphere, measured with an error."""

import math
import random
from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, reals

MU, LAMBDA, NGEN, CXPB, MUTPB = 30, 60, 200, 0.6, 0.4
DIMENSIONS, NOISE = 20, 2

CENTRE = np.random.default_rng(109).uniform(-2, 2, DIMENSIONS).tolist()


def true_cost(individual: Any) -> float:
    return math.dist(individual, CENTRE) ** 2


@counted
def evaluate(individual: Any) -> tuple[float]:
    return (true_cost(individual) + random.gauss(0, NOISE),)


toolbox = reals("NoisySphere", MINIMIZE, DIMENSIONS, -5, 5)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxBlend, alpha=0.5)
toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.5, indpb=0.2)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=MU)
    with generations(NGEN) as ngen:
        algorithms.eaMuCommaLambda(population, toolbox, MU, LAMBDA, CXPB, MUTPB, ngen, verbose=False)
    return true_cost(tools.selBest(population, 1)[0])


if __name__ == "__main__":
    report(main)
