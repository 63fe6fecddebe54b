"""Bits, hand-written loop, short, noisy: OneMax, measured with a large error."""

import random
from typing import Any

from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MAXIMIZE, bits
from shared.loops import evaluate_new

POPULATION, NGEN, CXPB, MUTPB = 200, 40, 0.5, 0.2
LENGTH, NOISE = 200, 15


@counted
def evaluate(individual: Any) -> tuple[float]:
    return (individual.count(1) + random.gauss(0, NOISE),)


toolbox = bits("NoisyOneMax", MAXIMIZE, LENGTH)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    with generations(NGEN) as ngen:
        evaluate_new(population, toolbox)
        for _ in range(ngen):
            offspring = list(map(toolbox.clone, toolbox.select(population, len(population))))
            for first, second in zip(offspring[::2], offspring[1::2], strict=True):
                if random.random() < CXPB:
                    toolbox.mate(first, second)
                    del first.fitness.values
                    del second.fitness.values
            for mutant in offspring:
                if random.random() < MUTPB:
                    toolbox.mutate(mutant)
                    del mutant.fitness.values
            evaluate_new(offspring, toolbox)
            population[:] = offspring
    return -sum(tools.selBest(population, 1)[0])


if __name__ == "__main__":
    report(main)
