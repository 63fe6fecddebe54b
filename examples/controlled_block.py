"""Control from Python, for a notebook or a library: a `with` block around a DEAP loop."""

import random

from deap import algorithms, base, benchmarks, creator, tools

from ctrlkit.adapters.deap import controlled

creator.create("FitnessMin", base.Fitness, weights=(-1.0,))
creator.create("Point", list, fitness=creator.FitnessMin)

toolbox = base.Toolbox()
toolbox.register("evaluate", benchmarks.sphere)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=1.0, indpb=0.2)
toolbox.register("select", tools.selBest)

random.seed(1)
population = [creator.Point(random.uniform(-5, 5) for _ in range(10)) for _ in range(10)]

with controlled(toolbox, control="success-rule:mutate.sigma", logbook=True) as control:
    _, logbook = algorithms.eaMuPlusLambda(population, toolbox, 10, 40, 0.2, 0.8, ngen=60, verbose=False)

print(control.summary())
print("sigma in every tenth generation:", *(f"{sigma:.2g}" for sigma in logbook.select("mutate.sigma")[::10]))
