"""`Course`: a search's best so far against its evaluations."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.objectives import Floats
from ctrlkit.core.trace import Trace


@dataclass(frozen=True, eq=False)
class Course:
    """A row a generation. Lower costs are better, and a search with no finite fitness yet costs infinity."""

    evaluations: NDArray[np.int64]
    costs: Floats
    sign: float = 1
    """The factor from a cost to the user's fitness."""
    hypervolume: bool = False

    @classmethod
    def of(cls, trace: Trace, higher_is_better: bool, objectives: int) -> "Course":
        """Return the course of a trace that has at least one row."""
        sign = -1 if higher_is_better else 1
        costs = sign * trace["best"]
        return cls(trace["evaluations"], np.where(np.isnan(costs), math.inf, costs), sign, objectives > 1)

    @property
    def spent(self) -> int:
        """The evaluations of the whole search."""
        return int(self.evaluations[-1])

    @property
    def last(self) -> float:
        """The cost at the end."""
        return float(self.costs[-1])

    def at(self, evaluations: int) -> tuple[float, int]:
        """Return the cost at the generation nearest to so many evaluations, and those it took to find."""
        # Taking the last generation within the budget would favour the run that set the budget.
        distances = np.abs(self.evaluations - evaluations)
        cost = self.costs[np.flatnonzero(distances == distances.min())].min()
        return float(cost), 0 if cost == math.inf else int(self.evaluations[np.argmax(self.costs <= cost)])

    def within(self, evaluations: NDArray[Any]) -> Floats:
        """Return the cost after each of several numbers of evaluations."""
        costs: Floats = np.r_[math.inf, self.costs][np.searchsorted(self.evaluations, evaluations, "right")]
        return costs

    def relative_to(self, other: "Course") -> "Course":
        """Return a hypervolume as a share of the other's last, as each seed has its reference point."""
        scalable = self.hypervolume and 0 < abs(other.last) < math.inf
        return replace(self, costs=self.costs / abs(other.last)) if scalable else self
