"""Integers, hand-written while loop, short: whole portions of foods that meet nutrient targets."""

import math
import random
from typing import Any

import numpy as np
from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, integers

POPULATION, NGEN, CXPB, MUTPB = 200, 30, 0.7, 0.3
FOODS, NUTRIENTS, MOST = 30, 40, 9

rng = np.random.default_rng(105)
CONTENTS = rng.exponential(1, (NUTRIENTS, FOODS)) * (rng.random((NUTRIENTS, FOODS)) < 0.3)
TARGETS = CONTENTS @ rng.integers(0, MOST + 1, FOODS)


@counted
def evaluate(individual: Any) -> tuple[float]:
    misses = CONTENTS.dot(individual) - TARGETS
    return (float(misses.dot(misses)),)


toolbox = integers("Recipe", MINIMIZE, FOODS, 0, MOST)
toolbox.register("evaluate", evaluate)
toolbox.register("crossover", tools.cxUniform, indpb=0.5)
toolbox.register("mutate", tools.mutUniformInt, low=0, up=MOST, indpb=0.1)
toolbox.register("select", tools.selTournament, tournsize=4)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    lowest = math.inf
    with generations(NGEN) as ngen:
        for individual in population:
            individual.fitness.values = toolbox.evaluate(individual)
        generation = 0
        while generation < ngen:
            generation += 1
            children = [toolbox.clone(parent) for parent in toolbox.select(population, POPULATION)]
            for i in range(0, POPULATION, 2):
                if random.random() <= CXPB:
                    toolbox.crossover(children[i], children[i + 1])
                    del children[i].fitness.values, children[i + 1].fitness.values
            for child in children:
                if random.random() <= MUTPB:
                    toolbox.mutate(child)
                    del child.fitness.values
            for child in children:
                if not child.fitness.valid:
                    child.fitness.values = toolbox.evaluate(child)
            population = children
            lowest = min(lowest, *(individual.fitness.values[0] for individual in population))
    return lowest


if __name__ == "__main__":
    report(main)
