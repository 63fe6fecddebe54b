"""Trees, own loop around varAnd, long: even parity of five inputs without XOR, scored by wrong cases."""

import operator
from typing import Any

from deap import algorithms, gp, tools
from shared.budget import counted, generations, report
from shared.loops import evaluate_new
from shared.trees import run_tree, trees

POPULATION, NGEN, CXPB, MUTPB = 30, 200, 0.5, 0.2
WIDTH = 5

# An integer holds a truth table, a bit for each case.
CASES = range(2**WIDTH)
ALL = 2 ** len(CASES) - 1
INPUTS = {f"ARG{line}": sum((case >> line & 1) << case for case in CASES) for line in range(WIDTH)}
TARGET = sum((case.bit_count() % 2 == 0) << case for case in CASES)

pset = gp.PrimitiveSet("parity", WIDTH)
pset.addPrimitive(operator.and_, 2)
pset.addPrimitive(operator.or_, 2)
pset.addPrimitive(lambda a, b: ALL ^ (a & b), 2, name="nand")
pset.addPrimitive(lambda a, b: ALL ^ (a | b), 2, name="nor")


@counted
def evaluate(individual: Any) -> tuple[float]:
    return ((run_tree(individual, pset, INPUTS) ^ TARGET).bit_count(),)


toolbox = trees("Parity", pset, (2, 4), len, 80)
toolbox.register("evaluate", evaluate)
toolbox.register("select", tools.selTournament, tournsize=5)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        evaluate_new(population, toolbox)
        for _ in range(ngen):
            offspring = algorithms.varAnd(population, toolbox, cxpb=CXPB, mutpb=MUTPB)
            evaluate_new(offspring, toolbox)
            best.update(offspring)
            population = toolbox.select(offspring, k=len(population))
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
