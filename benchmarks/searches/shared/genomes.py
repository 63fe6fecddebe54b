"""The opening lines of a DEAP script: its classes, and a toolbox that makes and copies individuals."""

import array
import random
from collections.abc import Callable, Iterable
from typing import Any

from deap import base, creator, tools
from shared.budget import clone

MINIMIZE, MAXIMIZE = (-1.0,), (1.0,)
Weights = tuple[float, ...]


def toolbox_for(
    name: str, weights: Weights, genes: Callable[[], Iterable[Any]], kind: type = list, typecode: str = ""
) -> base.Toolbox:
    """Return a toolbox with `individual`, `population` and `clone`. `name` keeps its classes apart."""
    creator.create(f"{name}Fitness", base.Fitness, weights=weights)
    creator.create(name, kind, typecode=typecode, fitness=getattr(creator, f"{name}Fitness"))
    toolbox = base.Toolbox()
    toolbox.register("individual", tools.initIterate, getattr(creator, name), genes)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("clone", clone)
    return toolbox


def bits(name: str, weights: Weights, length: int) -> base.Toolbox:
    """Arrays of zeros and ones."""
    return toolbox_for(name, weights, lambda: random.choices((0, 1), k=length), array.array, "b")


def integers(name: str, weights: Weights, length: int, low: int, up: int) -> base.Toolbox:
    """Arrays of whole numbers from `low` to `up`."""
    return toolbox_for(name, weights, lambda: random.choices(range(low, up + 1), k=length), array.array, "q")


def permutations(name: str, weights: Weights, length: int) -> base.Toolbox:
    """Arrays that hold each index once."""
    return toolbox_for(name, weights, lambda: random.sample(range(length), length), array.array, "q")


def reals(name: str, weights: Weights, length: int, low: float, up: float) -> base.Toolbox:
    """Lists of floats that start from `low` to `up`."""
    return toolbox_for(name, weights, lambda: [random.uniform(low, up) for _ in range(length)])
