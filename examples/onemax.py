"""An ordinary DEAP script, which knows nothing of ctrlkit: find the string of 300 ones.

Run it as `python examples/onemax.py`, and then as `ctrlkit wrap examples/onemax.py`.
"""

import random

from deap import algorithms, base, creator, tools

BITS = 300

creator.create("FitnessMax", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.FitnessMax)


def count_ones(individual):
    return (sum(individual),)


toolbox = base.Toolbox()
toolbox.register("bit", random.randint, 0, 1)
toolbox.register("individual", tools.initRepeat, creator.Individual, toolbox.bit, BITS)
toolbox.register("evaluate", count_ones)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)


def main():
    random.seed(1)
    population = [toolbox.individual() for _ in range(60)]
    best = tools.HallOfFame(1)
    algorithms.eaSimple(population, toolbox, cxpb=0.5, mutpb=0.2, ngen=100, halloffame=best, verbose=False)
    print(f"best: {sum(best[0])} of {BITS}")


if __name__ == "__main__":
    main()
