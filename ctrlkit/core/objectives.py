"""Turns the user's fitness values into costs, where lower is better, and scores a population of them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.errors import CtrlkitError

Floats = NDArray[np.float64]

# Gains are capped here, which leaves room to add up millions of them.
LARGEST_GAIN = 1e300
# Below this size plain Python beats the fixed cost of a numpy call.
FEW = 16
_PLAIN_NUMBERS = frozenset((float, int, np.float64, np.int64))
_MOST_EXACT_OBJECTIVES = 5
_HYPERVOLUME_SAMPLES = 4096


class Objectives:
    """The number of objectives and the direction of each."""

    def __init__(self, maximize: bool | Sequence[bool]) -> None:
        flags = np.asarray(maximize, dtype=object)
        if flags.ndim > 1 or flags.size == 0 or any(flag not in (0, 1) for flag in flags.reshape(-1)):
            raise CtrlkitError(
                f"maximize must be True or False, or one of them an objective, not {maximize!r}."
            )
        self._signs = np.where(flags, -1.0, 1.0)
        self._flips = bool(flags.any())
        self._sign = -1.0 if self._flips else 1.0
        self.count: int | None = len(flags) if flags.ndim else None
        self._reference: Floats | None = None

    def costs(self, fitness: Any, name: str = "fitness") -> Floats:
        """Return a copy in which lower is better, and NaN and infinite values are all +inf."""
        if self.count == 1 and type(fitness) is list and len(fitness) == 1:
            # A (1+1) loop comes here three times a step, so one ordinary number skips the general checks.
            (value,) = fitness
            if type(value) in _PLAIN_NUMBERS and -LARGEST_GAIN < value < LARGEST_GAIN:
                return np.array([self._sign * value])
        costs = as_numbers(fitness, name)
        if self._flips:
            if self._signs.size > 1 and costs.shape[-1] != self._signs.size:
                raise self._mismatch(name, costs.shape)
            costs *= self._signs
        if costs.size > FEW or not math.isfinite(sum(costs.ravel().tolist())):
            costs[~np.isfinite(costs)] = np.inf
        return costs

    def population(self, fitness: Any, name: str = "fitness") -> Floats:
        """Return costs with one value a member, or one row a member for several objectives."""
        costs = self.costs(fitness, name)
        if costs.ndim == 1 and self.count == 1:
            return costs
        found = 1 if costs.ndim == 1 else costs.shape[1]
        if costs.ndim > 2 or found == 0 or self.count not in (None, found):
            raise self._mismatch(name, costs.shape)
        self.count = found
        if found == 1:
            return costs.reshape(-1)
        costs[np.isinf(costs).any(axis=1)] = np.inf
        return costs

    def score(self, costs: Floats) -> float:
        """Return a population's lowest cost, or minus its hypervolume for several objectives."""
        if costs.ndim == 1:
            return min(costs.tolist()) if len(costs) <= FEW else float(costs.min())
        volume = self._hypervolume(costs[np.isfinite(costs[:, 0])])
        return math.inf if volume is None else -volume

    def reported(self, score: float) -> float:
        """Return a score as the user reads it: in their own sign, or as a hypervolume."""
        if score == math.inf:
            return math.nan
        return 0.0 - score if self._flips or self.count != 1 else score

    def _hypervolume(self, costs: Floats) -> float | None:
        import moocore

        if not len(costs):
            return None
        costs = np.clip(costs, -LARGEST_GAIN, LARGEST_GAIN)
        if self._reference is None:
            self._reference = reference_point(costs)
        if costs.shape[1] <= _MOST_EXACT_OBJECTIVES:
            volume = moocore.hypervolume(costs, ref=self._reference)
        else:
            volume = moocore.hv_approx(
                costs, ref=self._reference, nsamples=_HYPERVOLUME_SAMPLES, method="DZ2019-HW"
            )
        return float(volume) if volume < LARGEST_GAIN else LARGEST_GAIN

    def _mismatch(self, name: str, shape: tuple[int, ...]) -> CtrlkitError:
        wanted = "one value" if self.count in (None, 1) else f"a row of {self.count} values"
        return CtrlkitError(f"{name} must have {wanted} for each member, but has the shape {shape}.")


def reference_point(costs: Floats) -> Floats:
    """Return the corner that hypervolumes are measured from: a tenth of the range past the worst costs."""
    worst = costs.max(axis=0)
    span = worst - costs.min(axis=0)
    point: Floats = worst + 0.1 * np.where(span > 0, span, np.maximum(np.abs(worst), 1.0))
    return point


def as_numbers(values: Any, name: str) -> Floats:
    """Return a copy of a list or an array as floats, or say why `name` is not that."""
    try:
        array = np.array(values)
    except ValueError:
        raise CtrlkitError(f"{name} must have equally many numbers for each member.") from None
    if array.ndim == 0:
        raise CtrlkitError(f"{name} must be a list or an array with a value for each member, not {values!r}.")
    if array.dtype.kind in "fiub":
        return array if array.dtype == np.float64 else array.astype(np.float64)
    return np.array([_number(item, name) for item in array.ravel().tolist()]).reshape(array.shape)


def _number(item: Any, name: str) -> float:
    try:
        if not isinstance(item, str | bytes):
            return float(item)
    except OverflowError:
        return LARGEST_GAIN if item > 0 else -LARGEST_GAIN
    except (TypeError, ValueError):
        pass
    raise CtrlkitError(f"{name} must hold numbers, but has {item!r}. Does the objective return a number?")
