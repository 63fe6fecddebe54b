"""Trees, eaSimple, short: symbolic regression of a surface, scored by the mean squared error."""

import operator
import random
from functools import partial
from typing import Any

import numpy as np
from deap import algorithms, gp, tools
from shared.budget import counted, generations, report
from shared.trees import run_tree, trees

POPULATION, NGEN, CXPB, MUTPB = 150, 30, 0.5, 0.1

X, Y = np.random.default_rng(110).uniform(-2, 2, (2, 40))
INPUTS = {"ARG0": X, "ARG1": Y}
TARGET = X**3 / 2 - X * Y + Y**2 + np.sin(2 * Y)

pset = gp.PrimitiveSet("regression", 2)
for function in (np.add, np.subtract, np.multiply):
    pset.addPrimitive(function, 2)
for function in (np.negative, np.cos, np.sin):
    pset.addPrimitive(function, 1)
pset.addEphemeralConstant("regression_constant", partial(random.uniform, -1, 1))


@counted
def evaluate(individual: Any) -> tuple[float]:
    errors = run_tree(individual, pset, INPUTS) - TARGET
    return (float(errors.dot(errors)) / len(errors),)


toolbox = trees("Regression", pset, (1, 2), operator.attrgetter("height"), 17)
toolbox.register("evaluate", evaluate)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaSimple(population, toolbox, CXPB, MUTPB, ngen, halloffame=best, verbose=False)
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
