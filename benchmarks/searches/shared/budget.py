"""Counts a search's evaluations, and runs it to an exact number of them if its command line gives one.

Without `--evaluations` nothing here changes a search. With it the search gets generations to spare.
Children past the budget get the worst fitness unseen, so that the last generation ends as usual,
and the next generation's first `clone` ends the search.
"""

import argparse
import functools
import math
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

Objective = Callable[[Any], tuple[float, ...]]

SPARE = 50
WORST = 1e30


class SpentError(Exception):
    """The budget is used up."""


@dataclass
class Meter:
    used: int = 0
    limit: float = math.inf


meter = Meter()


def counted(objective: Objective) -> Objective:
    """Count an objective's calls."""

    @functools.wraps(objective)
    def evaluate(individual: Any) -> tuple[float, ...]:
        if meter.used >= meter.limit:
            return tuple(-weight * WORST for weight in individual.fitness.weights)
        meter.used += 1
        return objective(individual)

    return evaluate


def clone(individual: Any) -> Any:
    """Copy an individual, several times faster than `deepcopy`."""
    if meter.used >= meter.limit:
        raise SpentError
    twin = type(individual)(individual)
    twin.fitness.wvalues = individual.fitness.wvalues
    return twin


@contextmanager
def generations(usual: int) -> Iterator[int]:
    """Give the number of generations to run, and leave the block when the budget is used up."""
    meter.used = 0
    with suppress(SpentError):
        yield usual if meter.limit == math.inf else usual * SPARE


def report(main: Callable[[], float]) -> None:
    """Run a search as its command line says, and print its score and its evaluations."""
    parser = argparse.ArgumentParser(description="Run the search and print its score. Lower is better.")
    parser.add_argument("--evaluations", type=int, default=math.inf, help="use just this many")
    parser.add_argument("--seed", type=int, help="seed random and numpy.random")
    options = parser.parse_args()
    meter.limit = options.evaluations
    if options.seed is not None:
        random.seed(options.seed)
        np.random.seed(options.seed)
    print("score", float(main()))
    print("evaluations", meter.used)
