"""What the scripts under test share. Its operators write down each call, from any thread or process."""

import os
import random
import zlib

from deap import algorithms, base, creator, tools

N, NGEN, GENES = 60, 8, 20
CXPB, MUTPB = 0.5, 0.2
_LOG = os.open("calls.log", os.O_WRONLY | os.O_APPEND | os.O_CREAT)

creator.create("FitnessMax", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.FitnessMax)
random.seed(1)


def note(event, value=0):
    os.write(_LOG, f"{event} {value}\n".encode())


def ones(individual):
    note("evaluate")
    return (sum(individual),)


def swap(first, second, indpb):
    note("mate", indpb)
    for position in range(len(first)):
        if random.random() < indpb:
            first[position], second[position] = second[position], first[position]
    return first, second


def flip(individual, indpb):
    note("mutate", indpb)
    for position in range(len(individual)):
        if random.random() < indpb:
            individual[position] = 1 - individual[position]
    return (individual,)


def contest(individuals, k, tournsize):
    note("select", tournsize)
    return tools.selTournament(individuals, k, tournsize)


def new_toolbox():
    box = base.Toolbox()
    box.register("evaluate", ones)
    box.register("mate", swap, indpb=0.5)
    box.register("mutate", flip, indpb=0.1)
    box.register("select", contest, tournsize=3)
    return box


toolbox = new_toolbox()


def fresh(n=N, kind=creator.Individual):
    return [kind([random.randint(0, 1) for _ in range(GENES)]) for _ in range(n)]


def evaluated(individuals, box=toolbox, every=False):
    due = [one for one in individuals if every or not one.fitness.valid]
    for one, values in zip(due, box.map(box.evaluate, due), strict=True):
        one.fitness.values = values
    return individuals


def parents(population, box=toolbox):
    return [box.clone(one) for one in box.select(population, len(population))]


def pairs(children):
    return zip(children[::2], children[1::2], strict=False)


def simple(population, box=toolbox, ngen=NGEN):
    return algorithms.eaSimple(population, box, CXPB, MUTPB, ngen, verbose=False)[0]


def show(population):
    """Print what any change in the genomes or in the random numbers would alter."""
    print(zlib.crc32(repr([(list(one), one.fitness.values) for one in population]).encode()), random.random())
