"""Integers, elitist eaSimple, short: colour a random graph with few clashes."""

from typing import Any

import numpy as np
from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, integers
from shared.loops import ea_elitist

POPULATION, ELITE, NGEN, CXPB, MUTPB = 200, 5, 40, 0.9, 0.1
NODES, COLOURS = 80, 4

LEFT, RIGHT = np.triu(np.random.default_rng(103).random((NODES, NODES)) < 0.1, 1).nonzero()


@counted
def evaluate(individual: Any) -> tuple[float]:
    colours = np.asarray(individual)
    return (np.count_nonzero(colours[LEFT] == colours[RIGHT]),)


toolbox = integers("Colouring", MINIMIZE, NODES, 0, COLOURS - 1)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutUniformInt, low=0, up=COLOURS - 1, indpb=1 / NODES)
toolbox.register("select", tools.selTournament, tournsize=2)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(ELITE)
    with generations(NGEN) as ngen:
        ea_elitist(population, toolbox, CXPB, MUTPB, ngen, best)
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
