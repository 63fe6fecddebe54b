"""`AdaptivePursuit`: the adaptive pursuit strategy of Thierens."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ctrlkit.controllers.candidates import check_floor, highest
from ctrlkit.controllers.operator_selection import Arms, OperatorSelection
from ctrlkit.controllers.options import positive
from ctrlkit.core.checks import number
from ctrlkit.core.objectives import Floats
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.state import SearchState


class AdaptivePursuit(OperatorSelection):
    """Draws each child's value by chances that pursue the value with the best estimated reward.

    `values` is a count or a list; a Choice gives its options. Once a generation, each value that was used
    gets Q += adaptation·(R − Q), where R is its children's mean gain as a share of the best value's. Then
    the chance of the best Q moves by `learning` towards 1 − (n − 1)·min_probability, and every other
    towards `min_probability`, which is 1 / 2n unless given.
    """

    def __init__(
        self,
        parameter: str,
        values: int | Iterable[Any] = 6,
        *,
        min_probability: float | None = None,
        adaptation: float = 0.8,
        learning: float = 0.8,
    ) -> None:
        super().__init__(parameter, values)
        self.min_probability = (
            None if min_probability is None else number("min_probability", min_probability, 0, 1)
        )
        check_floor(self.min_probability or 0, len(self._candidates.listed))
        self.adaptation = positive("adaptation", adaptation, 1)
        self.learning = positive("learning", learning, 1)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> None:
        super().start(parameters, rng)
        n = len(self._values)
        self._floor = 0.5 / n if self.min_probability is None else self.min_probability
        check_floor(self._floor, n)
        self.probabilities = np.full(n, 1 / n)
        self._qualities = np.ones(n)
        self._gains, self._children = np.zeros(n), np.zeros(n)

    def _pull(self, n: int) -> Arms:
        return self._rng.choice(len(self._values), size=n, p=self.probabilities)

    def _reward(self, arms: Arms, gains: Floats) -> None:
        self._gains += self._totals(arms, gains)
        self._children += self._totals(arms)

    def _learn(self, state: SearchState) -> int | None:
        used = self._children > 0
        if not used.any():
            return None
        means = self._gains[used] / self._children[used]
        self._gains[:] = self._children[:] = 0
        self._qualities[used] += self.adaptation * (means / (means.max() or 1.0) - self._qualities[used])
        if self._qualities.min() == self._qualities.max():
            return None
        best = highest(self._qualities, self._rng)
        goals = np.full(len(self._values), self._floor)
        goals[best] = 1 - (len(goals) - 1) * self._floor
        self.probabilities += self.learning * (goals - self.probabilities)
        return best
