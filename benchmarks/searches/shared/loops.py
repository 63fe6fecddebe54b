"""The helpers that scripts keep in a module of their own."""

from typing import Any

from deap import algorithms, base, tools


def evaluate_new(individuals: list[Any], toolbox: base.Toolbox) -> None:
    """Evaluate the individuals that have no fitness."""
    new = [individual for individual in individuals if not individual.fitness.valid]
    for individual, fitness in zip(new, toolbox.map(toolbox.evaluate, new), strict=True):
        individual.fitness.values = fitness


def ea_elitist(
    population: list[Any],
    toolbox: base.Toolbox,
    cxpb: float,
    mutpb: float,
    ngen: int,
    elite: tools.HallOfFame,
) -> None:
    """Run `eaSimple`, but with the hall of fame put back unchanged into every generation."""
    evaluate_new(population, toolbox)
    elite.update(population)
    for _ in range(ngen):
        parents = toolbox.select(population, len(population) - len(elite))
        offspring = algorithms.varAnd(parents, toolbox, cxpb, mutpb)
        evaluate_new(offspring, toolbox)
        offspring.extend(elite.items)
        elite.update(offspring)
        population[:] = offspring
