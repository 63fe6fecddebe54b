"""`Contrast`: one control against the plain script, seed by seed at equal evaluations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ctrlkit.core.objectives import Floats
from ctrlkit.studies import statistics
from ctrlkit.studies.course import Course

# Above this correlation, a seed's two runs are more alike than runs in general: the seed makes the problem.
_PAIRED = 0.5
_LEAST_PAIRED_RUNS = 8

Pair = tuple[Course, Course]


@dataclass(frozen=True)
class Side:
    """One search under one control, with a value for each run. Fitness is in the user's sign."""

    best: list[float]
    """At equal evaluations."""
    found_at: list[int]
    """The evaluations that it took to find that."""
    last: list[float]
    """At the search's own end."""
    spent: list[int]


@dataclass(frozen=True)
class SearchContrast:
    """One of the script's searches."""

    evaluations: list[int]
    """Where each seed's two runs were compared."""
    plain: Side
    controlled: Side
    higher_is_better: bool
    hypervolume: bool


@dataclass(frozen=True)
class Contrast:
    """The test's result, and the figures behind it."""

    searches: list[SearchContrast]
    test: Literal["Mann-Whitney", "Wilcoxon"]
    p: float
    effect: float
    """A: the chance that a controlled run beats a plain one; with Wilcoxon's test, that of its own seed."""

    @property
    def runs(self) -> int:
        """The seeds at which both runs finished."""
        return len(self.searches[0].evaluations)


def contrast(plain: Sequence[Sequence[Course]], controlled: Sequence[Sequence[Course]]) -> Contrast:
    """Compare runs that share their seeds, given the courses of each run's searches.

    Searches may differ in scale, so runs are ranked in each, and a run's score is its mean rank. Searches
    of one run may depend on each other, so they never count as further runs.
    """
    shared = min(map(len, [*plain, *controlled]))
    compared = [
        _compare([(one[search], other[search]) for one, other in zip(plain, controlled, strict=True)])
        for search in range(shared)
    ]
    searches = [search for search, _ in compared]
    theirs, ours = np.sum([ranks for _, ranks in compared], axis=0)
    alike = len(plain) >= _LEAST_PAIRED_RUNS and statistics.pair_correlation(ours, theirs) > _PAIRED
    if alike or any(search.hypervolume for search in searches):
        return Contrast(
            searches, "Wilcoxon", statistics.wilcoxon(ours, theirs), statistics.share_won(ours, theirs)
        )
    effect = statistics.vargha_delaney(ours, theirs)
    return Contrast(searches, "Mann-Whitney", statistics.mann_whitney(ours, theirs), effect)


def _compare(pairs: Sequence[Pair]) -> tuple[SearchContrast, Floats]:
    """Return a search's figures, and the ranks of the plain runs above those of the controlled ones."""
    first = pairs[0][0]
    pairs = [(plain.relative_to(plain), controlled.relative_to(plain)) for plain, controlled in pairs]
    record = -math.inf if first.hypervolume else min(course.last for pair in pairs for course in pair)
    budgets = [_budget(pair, record) for pair in pairs]
    results = [[course.at(budget) for course in pair] for pair, budget in zip(pairs, budgets, strict=True)]
    sides = [
        Side(
            best=[first.sign * result[side][0] for result in results],
            found_at=[result[side][1] for result in results],
            last=[first.sign * pair[side].last for pair in pairs],
            spent=[pair[side].spent for pair in pairs],
        )
        for side in (0, 1)
    ]
    if first.hypervolume:
        results = list(map(_even_handed, results))
    # Equal costs are told apart by the evaluations that they took.
    ranks = statistics.ranks([key for result in results for key in result]).reshape(-1, 2).T
    return SearchContrast(budgets, sides[0], sides[1], first.sign < 0, first.hypervolume), ranks


def _budget(pair: Pair, record: float) -> int:
    """Return the evaluations that both runs had. One that stopped at the best of all was merely done."""
    shorter, longer = sorted(pair, key=lambda course: (course.spent, course.last))
    return longer.spent if shorter.last <= record else shorter.spent


def _even_handed(results: list[tuple[float, int]]) -> list[tuple[float, int]]:
    """Scale two hypervolumes by the larger. By the plain one, all plain runs would tie and bias the test."""
    scale = max((abs(cost) for cost, _ in results if math.isfinite(cost)), default=0) or 1
    return [(cost / scale, found_at) for cost, found_at in results]
