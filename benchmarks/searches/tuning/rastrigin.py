"""Reals, hand-written loop, short: Rastrigin's function, shifted."""

import random
from typing import Any

import numpy as np
from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, reals
from shared.loops import evaluate_new

POPULATION, NGEN, CXPB, MUTPB = 200, 40, 0.5, 0.2
DIMENSIONS = 20

SHIFT = np.random.default_rng(108).uniform(-2, 2, DIMENSIONS)


@counted
def evaluate(individual: Any) -> tuple[float]:
    x = individual - SHIFT
    return (float(10 * DIMENSIONS + x.dot(x) - 10 * np.cos(2 * np.pi * x).sum()),)


toolbox = reals("Rastrigin", MINIMIZE, DIMENSIONS, -5.12, 5.12)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxBlend, alpha=0.5)
toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=1, indpb=0.1)
toolbox.register("select", tools.selTournament, tournsize=3)


def breed(parents: list[Any], crossover_rate: float, mutation_rate: float) -> list[Any]:
    children = []
    for mother, father in zip(parents[::2], parents[1::2], strict=True):
        pair = toolbox.clone(mother), toolbox.clone(father)
        if random.random() < crossover_rate:
            pair = toolbox.mate(*pair)
            del pair[0].fitness.values, pair[1].fitness.values
        for child in pair:
            if random.random() < mutation_rate:
                toolbox.mutate(child)
                del child.fitness.values
        children.extend(pair)
    return children


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        evaluate_new(population, toolbox)
        for _ in range(ngen):
            population = breed(toolbox.select(population, POPULATION), CXPB, MUTPB)
            evaluate_new(population, toolbox)
            best.update(population)
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
