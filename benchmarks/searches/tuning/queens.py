"""Permutations, elitist eaSimple, short: queens that share no diagonal."""

import operator
from typing import Any

from deap import tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, permutations
from shared.loops import ea_elitist

POPULATION, ELITE, NGEN, CXPB, MUTPB = 200, 10, 40, 0.5, 0.2
QUEENS = 64

COLUMNS = range(QUEENS)


@counted
def evaluate(individual: Any) -> tuple[float]:
    rising = set(map(operator.add, individual, COLUMNS))
    falling = set(map(operator.sub, individual, COLUMNS))
    return (2 * QUEENS - len(rising) - len(falling),)


toolbox = permutations("Queens", MINIMIZE, QUEENS)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxPartialyMatched)
toolbox.register("mutate", tools.mutShuffleIndexes, indpb=2 / QUEENS)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=POPULATION)
    best = tools.HallOfFame(ELITE)
    with generations(NGEN) as ngen:
        ea_elitist(population, toolbox, CXPB, MUTPB, ngen, best)
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
