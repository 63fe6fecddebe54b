"""Counts evaluations, from the calls of `evaluate` and the assignments to `Fitness.values`."""

import sys
from array import array
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# DEAP's weighted values. A clone shares this very tuple with its original until it is evaluated, so its
# identity traces descent without an attribute on the individual.
Token = tuple[float, ...]

# A script that never varies a population must not fill the memory.
_MOST_KEPT = 200_000
ALARM_PERIOD = 20_000
_LARGEST = sys.float_info.max


def numbers(tokens: Sequence[Token]) -> NDArray[np.float64]:
    """Return the values of tokens, one after the other."""
    values = list(chain.from_iterable(tokens))
    try:
        return np.frombuffer(array("d", values))
    except (TypeError, OverflowError):
        # DEAP also takes an array of one number, as a model's prediction is, and integers of any size.
        singles = (np.asarray(value).item() for value in values)
        return np.array([max(min(single, _LARGEST), -_LARGEST) for single in singles], dtype=float)


class Receipts(NamedTuple):
    """The evaluations of one stretch of the run."""

    evaluations: int
    first: dict[int, tuple[Any, Token]]
    """By the `id` of each fitness that was assigned: that fitness, and the first value that it got."""


class Ledger:
    """Fitness sharing assigns twice, and a process pool calls `evaluate` elsewhere, so both are counted."""

    def __init__(self) -> None:
        self.assignments = 0
        self.calls = 0
        self.alarm: Callable[[], None] | None = None
        """Called after every `ALARM_PERIOD` assignments."""
        self._total = 0
        self._fresh = 0
        self._repeated = False
        self._first: dict[int, tuple[Any, Token]] = {}

    def assigned(self, fitness: Any, earlier: Token) -> None:
        """Note that a fitness has just been given values, in place of `earlier`."""
        self.assignments += 1
        if not self.assignments % ALARM_PERIOD:
            self._pause()
        if not earlier:
            self._fresh += 1
        elif id(fitness) in self._first:
            self._repeated = True
            return
        self._first[id(fitness)] = fitness, fitness.wvalues

    def retract(self, fitness: Any) -> None:
        """Take back the assignment that gave a clone its original's values."""
        if self._first.pop(id(fitness), None) is not None:
            self.assignments -= 1
            self._fresh -= 1

    def holds(self, fitness: Any) -> bool:
        """Return whether a fitness was assigned since the last `drain`."""
        return id(fitness) in self._first

    @property
    def total(self) -> int:
        """All evaluations so far."""
        return self._total + self._pending()

    def drain(self) -> Receipts:
        """Return what has happened since the last call."""
        receipts = Receipts(self._pending(), self._first)
        self._total += receipts.evaluations
        self.calls = self._fresh = 0
        self._repeated = False
        self._first = {}
        return receipts

    def _pause(self) -> None:
        if len(self._first) >= _MOST_KEPT:
            self.drain()
        if self.alarm is not None:
            self.alarm()

    def _pending(self) -> int:
        if self.calls or self._repeated:
            return max(self.calls, self._fresh)
        return max(len(self._first), self._fresh)
