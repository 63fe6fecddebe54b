"""Tells when GP trees have outgrown the usual limit."""

from collections.abc import Sequence
from typing import Any

from deap import gp

# Koza's limit, which DEAP's documentation gives to `gp.staticLimit`.
TALLEST = 17


def is_bloated(population: Sequence[Any]) -> bool:
    """Return whether a population's largest tree is too tall. An individual may be a list of trees."""
    first = population[0] if population else None
    if isinstance(first, gp.PrimitiveTree):
        trees = population
    elif isinstance(first, list) and first and isinstance(first[0], gp.PrimitiveTree):
        trees = [tree for individual in population for tree in individual]
    else:
        return False
    return any(getattr(tree, "height", 0) > TALLEST for tree in sorted(trees, key=len)[-3:])
