"""Reals, elitist eaSimple, long: Rosenbrock's valley, with bounded operators."""

from itertools import pairwise
from typing import Any

from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, reals
from shared.loops import ea_elitist

POPULATION, ELITE, NGEN, CXPB, MUTPB = 40, 2, 300, 0.9, 0.3
DIMENSIONS, LOW, UP = 15, -2.048, 2.048


@counted
def evaluate(individual: Any) -> tuple[float]:
    pairs = pairwise(individual)
    return (sum(100 * (y - x * x) ** 2 + (1 - x) ** 2 for x, y in pairs),)


toolbox = reals("Rosenbrock", MINIMIZE, DIMENSIONS, LOW, UP)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, low=LOW, up=UP, eta=20.0)
toolbox.register("mutate", tools.mutPolynomialBounded, low=LOW, up=UP, eta=20.0, indpb=1 / DIMENSIONS)
toolbox.register("select", tools.selTournament, tournsize=2)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(ELITE)
    with generations(NGEN) as ngen:
        ea_elitist(population, toolbox, CXPB, MUTPB, ngen, best)
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
