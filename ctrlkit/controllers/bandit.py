"""`Bandit`: the fitness-rate-rank-based multi-armed bandit (FRRMAB) of Li et al."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ctrlkit.controllers.operator_selection import Arms, OperatorSelection
from ctrlkit.controllers.options import positive
from ctrlkit.core.checks import count, number
from ctrlkit.core.objectives import Floats
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.state import SearchState

_LEAST_WINDOW = 50
_POPULATIONS_A_WINDOW = 3


class Bandit(OperatorSelection):
    """Gives each child the value with the highest upper confidence bound.

    `values` is a count or a list; a Choice gives its options. The bound is FRR + exploration·√(2 ln Σn / n),
    where n counts a value's children among the last `window`, and FRR is its share of their gains, after
    each value's sum is multiplied by decay ** rank. By default the window is three populations, or 50.
    """

    def __init__(
        self,
        parameter: str,
        values: int | Iterable[Any] = 6,
        *,
        window: int | None = None,
        exploration: float = 0.5,
        decay: float = 0.5,
    ) -> None:
        super().__init__(parameter, values)
        self.window = None if window is None else count("window", window)
        self.exploration = number("exploration", exploration, 0)
        self.decay = positive("decay", decay, 1)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> None:
        super().start(parameters, rng)
        self._arms: Arms = np.empty(0, dtype=np.intp)
        self._gains: Floats = np.empty(0)
        self._counts = np.zeros(len(self._values))
        self._credits = np.zeros(len(self._values))

    def _pull(self, n: int) -> Arms:
        # A batch is bred before any of it is judged, so each pull counts at once and lowers its arm's bound.
        pulls = self._counts[:, np.newaxis] + np.arange(n)
        logarithm = math.log(max(self._counts.sum() + n - 1, 1))
        bounds = self._credits[:, np.newaxis] + self.exploration * np.sqrt(
            2 * logarithm / np.maximum(pulls, 1)
        )
        bounds[pulls == 0] = np.inf
        chosen = np.lexsort((self._rng.random(bounds.size), -bounds.ravel()))[:n]
        arms: Arms = self._rng.permutation(chosen // max(n, 1))
        # A host may draw child by child, and only the window's end corrects these counts.
        self._counts += self._totals(arms)
        return arms

    def _reward(self, arms: Arms, gains: Floats) -> None:
        self._arms, self._gains = np.concatenate([self._arms, arms]), np.concatenate([self._gains, gains])

    def _learn(self, state: SearchState) -> int | None:
        window = self.window or max(_POPULATIONS_A_WINDOW * len(state.fitness), _LEAST_WINDOW)
        self._arms, self._gains = self._arms[-window:], self._gains[-window:]
        self._counts = self._totals(self._arms)
        self._credits = rank_credits(self._totals(self._arms, self._gains), self.decay)
        return int(self._credits.argmax()) if self._credits.any() else None


def rank_credits(rewards: Floats, decay: float) -> Floats:
    """Return FRR: each reward times decay ** its rank, as a share of their sum. Equal rewards rank alike."""
    better = np.searchsorted(np.sort(-rewards), -rewards)
    decayed: Floats = rewards * decay**better
    return decayed / (decayed.sum() or 1.0)
