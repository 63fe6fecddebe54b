"""How spread out a population is, measured to suit its genomes.

Reals use the total variance (Segredo et al., Equation 2, for each member). Every other genome is read
as a set of features, and the spread is Σ p(1 − p) over the features' frequencies: half the mean number
of features in which two members differ.

| Genome | Features |
|---|---|
| Bits, integers | Each position with its value |
| Permutations | Each pair of neighbours, in either order |
| Sets | The elements |
| Trees and other sequences | Each position with its node or item |
"""

import math
from collections import Counter
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.genomes import Genomes
from ctrlkit.core.objectives import LARGEST_GAIN, Floats


class Diversity:
    """Spread as a share of the first population's. That population also decides the measure."""

    def __init__(self) -> None:
        self._measure: Callable[[NDArray[Any]], float] | None = None
        self._first: dict[str, float] = {}

    def share(self, genomes: Genomes | None, costs: Floats) -> float:
        """Return the genomes' share, or the costs' where there are no genomes."""
        basis, spread = self._genome_spread(genomes) if genomes else ("costs", 0.0)
        if not genomes or (genomes.opaque and basis not in self._first):
            basis, spread = "costs", _variance(costs.reshape(len(costs), -1))
        # A first population of twins gives no yardstick, so the first with any spread serves.
        if spread == 0:
            return 0.0
        return min(spread / self._first.setdefault(basis, spread), LARGEST_GAIN)

    def _genome_spread(self, genomes: Genomes) -> tuple[str, float]:
        """Return the name of the spread's unit, and the spread."""
        # Genomes that began with several lengths keep their measure when they come to have one.
        irregular = self._measure is None and "features" in self._first
        if irregular or (matrix := genomes.matrix) is None:
            return "features", _feature_spread(genomes)
        measure = self._measure or _measure_for(matrix)
        if spread := measure(matrix):
            self._measure = measure
        # The spread by position is the features' own, only computed faster.
        return "features" if measure is _position_spread else "genes", spread


def _measure_for(matrix: NDArray[Any]) -> Callable[[NDArray[Any]], float]:
    if matrix.dtype.kind == "f":
        return _variance
    ordered = np.sort(matrix, axis=1)
    if matrix.shape[1] > 2 and (ordered == ordered[0]).all() and (ordered[0, 1:] > ordered[0, :-1]).all():
        return _neighbour_spread
    return _position_spread


def _variance(matrix: NDArray[Any]) -> float:
    matrix = matrix[np.isfinite(matrix).all(axis=1)].astype(float, copy=False)
    if not len(matrix):
        return 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        # Measured from the first row, twins have exactly no variance.
        total = float((matrix - matrix[0]).var(axis=0).sum())
    return total if math.isfinite(total) else LARGEST_GAIN


def _position_spread(matrix: NDArray[Any]) -> float:
    members, length = matrix.shape
    if matrix.dtype.kind != "f" and matrix.min() >= 0 and matrix.max() <= 1:
        ones = matrix.sum(axis=0)
        return _spread(np.concatenate([ones, members - ones]), members)
    codes = np.unique(matrix, return_inverse=True)[1].reshape(matrix.shape)
    return _spread(np.unique(codes * length + np.arange(length), return_counts=True)[1], members)


def _neighbour_spread(matrix: NDArray[Any]) -> float:
    items, codes = np.unique(matrix, return_inverse=True)
    codes = codes.reshape(matrix.shape)
    following = np.roll(codes, 1, axis=1)
    pairs = np.minimum(codes, following) * len(items) + np.maximum(codes, following)
    return _spread(np.unique(pairs, return_counts=True)[1], len(matrix))


def _feature_spread(genomes: Genomes) -> float:
    counts = Counter(chain.from_iterable(genomes.features))
    return _spread(np.fromiter(counts.values(), dtype=np.int64), len(genomes))


def _spread(counts: NDArray[Any], members: int) -> float:
    # Whole numbers add up exactly, so the order of a set's elements cannot change the result.
    counts = counts.astype(np.int64)
    return int((counts * (members - counts)).sum()) / members**2
