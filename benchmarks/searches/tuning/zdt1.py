"""Reals with two objectives, hand-written NSGA-II that mutates every child, short: ZDT1."""

import math
import random
from typing import Any

from deap import tools
from shared.budget import counted, generations, report
from shared.fronts import minus_hypervolume
from shared.genomes import reals
from shared.loops import evaluate_new

POPULATION, NGEN, CXPB = 80, 40, 0.9
DIMENSIONS = 30


@counted
def evaluate(individual: Any) -> tuple[float, float]:
    distance = 1 + 9 * sum(individual[1:]) / (DIMENSIONS - 1)
    return individual[0], distance * (1 - math.sqrt(individual[0] / distance))


toolbox = reals("Zdt1", (-1.0, -1.0), DIMENSIONS, 0, 1)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, low=0, up=1, eta=20.0)
toolbox.register("mutate", tools.mutPolynomialBounded, low=0, up=1, eta=20.0, indpb=1 / DIMENSIONS)
toolbox.register("select", tools.selNSGA2, nd="log")


def main() -> float:
    population = toolbox.population(n=POPULATION)
    with generations(NGEN) as ngen:
        evaluate_new(population, toolbox)
        # The tournaments need the crowding distances that this assigns.
        population = toolbox.select(population, POPULATION)
        for _ in range(ngen):
            offspring = [toolbox.clone(parent) for parent in tools.selTournamentDCD(population, POPULATION)]
            for first, second in zip(offspring[::2], offspring[1::2], strict=True):
                if random.random() <= CXPB:
                    toolbox.mate(first, second)
                toolbox.mutate(first)
                toolbox.mutate(second)
                del first.fitness.values, second.fitness.values
            evaluate_new(offspring, toolbox)
            population = toolbox.select(population + offspring, POPULATION)
    return minus_hypervolume(population, reference=(1.1, 5))


if __name__ == "__main__":
    report(main)
