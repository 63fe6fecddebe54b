"""How much of a population's spread in fitness is chance, as twins with different fitness show it."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.genomes import Genomes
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

    def share(self, genomes: Genomes | None, costs: Floats) -> float:
        """Return the twins' variance as a share of the population's, in the noisiest objective."""
        rows = costs.reshape(len(costs), -1)
        finite = np.isfinite(rows[:, 0])
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            if genomes and len(genomes) == len(rows) and not genomes.opaque:
                self._gather(genomes, rows, finite)
            if not self._degrees or not finite.any():
                return 0.0
            shares = self._squares / self._degrees / rows[finite].var(axis=0)
        return float(np.nan_to_num(np.minimum(shares, 1.0)).max())

    def _gather(self, genomes: Genomes, rows: Floats, finite: NDArray[np.bool_]) -> None:
        keys = genomes.keys()
        values = rows[:, 0].tolist() if rows.shape[1] == 1 else list(map(tuple, rows.tolist()))
        seen = set(zip(keys, values, strict=True))
        if len(seen) == len(set(keys)):
            return
        twins: defaultdict[Hashable, dict[Hashable, int]] = defaultdict(dict)
        for position in np.flatnonzero(finite).tolist():
            twins[keys[position]][values[position]] = position
        if groups := [rows[list(group.values())] for group in twins.values() if len(group) > 1]:
            self._squares = _MEMORY * self._squares + sum(len(group) * group.var(axis=0) for group in groups)
            self._degrees = _MEMORY * self._degrees + sum(len(group) - 1 for group in groups)
