"""How much of a population's spread in fitness is chance, as twins with different fitness show it."""

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.objectives import Floats

# The weight that earlier evidence keeps when there is new evidence.
_MEMORY = 0.8


class Noise:
    """Pools the variance among twins.

    They arise unasked, from a mutation that changes nothing or a cross of a parent with itself. Only
    different values count, since a copy that was not evaluated again repeats its parent's.
    """

    def __init__(self) -> None:
        self._squares: Floats | float = 0.0
        self._degrees = 0.0

    def share(self, twins: NDArray[np.intp], costs: Floats) -> float:
        """Return the twins' variance as a share of the population's, in the noisiest objective."""
        rows = costs.reshape(len(costs), -1)
        finite = np.isfinite(rows[:, 0])
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            if (rows != rows[twins]).any():
                self._gather(twins[finite], rows[finite])
            if not self._degrees or not finite.any():
                return 0.0
            shares = self._squares / self._degrees / rows[finite].var(axis=0)
        return float(np.nan_to_num(np.minimum(shares, 1.0)).max())

    def _gather(self, twins: NDArray[np.intp], rows: Floats) -> None:
        distinct = np.unique(np.column_stack([twins, rows]), axis=0)
        _, firsts, groups, sizes = np.unique(
            distinct[:, 0], return_index=True, return_inverse=True, return_counts=True
        )
        if len(distinct) > len(sizes):
            values = distinct[:, 1:]
            means = np.add.reduceat(values, firsts) / sizes[:, np.newaxis]
            self._squares = _MEMORY * self._squares + ((values - means[groups]) ** 2).sum(axis=0)
            self._degrees = _MEMORY * self._degrees + len(distinct) - len(sizes)
