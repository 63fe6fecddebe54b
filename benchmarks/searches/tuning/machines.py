"""Integers, eaMuCommaLambda, long: assign jobs to unrelated machines for the shortest makespan."""

from typing import Any

import numpy as np
from deap import algorithms, tools
from shared.budget import counted, generations, report
from shared.genomes import MINIMIZE, integers

MU, LAMBDA, NGEN, CXPB, MUTPB = 30, 60, 200, 0.6, 0.3
JOBS, MACHINES = 80, 8

TIMES = np.random.default_rng(104).uniform(10, 100, (JOBS, MACHINES))
EACH_JOB = np.arange(JOBS)


@counted
def evaluate(individual: Any) -> tuple[float]:
    machine = np.asarray(individual)
    return (max(np.bincount(machine, TIMES[EACH_JOB, machine]).tolist()),)


toolbox = integers("Machines", MINIMIZE, JOBS, 0, MACHINES - 1)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxOnePoint)
toolbox.register("mutate", tools.mutUniformInt, low=0, up=MACHINES - 1, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)


def main() -> float:
    population = toolbox.population(n=MU)
    best = tools.HallOfFame(1)
    with generations(NGEN) as ngen:
        algorithms.eaMuCommaLambda(
            population, toolbox, MU, LAMBDA, CXPB, MUTPB, ngen, halloffame=best, verbose=False
        )
    return best[0].fitness.values[0]


if __name__ == "__main__":
    report(main)
