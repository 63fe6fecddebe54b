"""Variables, their terms, and the degree to which a value belongs to a term."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# What each shape's numbers mean, in scikit-fuzzy's order.
SHAPES = {
    "triangle": ("start", "peak", "end"),
    "trapezoid": ("start", "start of the top", "end of the top", "end"),
    "gaussian": ("centre", "width"),
    "bell": ("width", "slope", "centre"),
    "sigmoid": ("centre", "slope"),
}
# A vertical edge is a ramp of this width, which spares a division by zero.
_VERTICAL = 1e-200


def fold(name: str) -> str:
    """Return the form in which names are compared: without letter case, and with accents composed."""
    return name.lower() if name.isascii() else unicodedata.normalize("NFKC", name).casefold()


@dataclass(frozen=True)
class Term:
    """A fuzzy set. Its numbers lie on its variable's axis; for `points` they are x, degree, x, degree..."""

    name: str
    shape: str
    numbers: tuple[float, ...]
    place: tuple[int, int] = (1, 1)

    @property
    def corners(self) -> tuple[float, ...] | None:
        """The four corners of a trapezoid, or of a triangle seen as one."""
        if self.shape == "triangle":
            start, peak, end = self.numbers
            return start, peak, peak, end
        return self.numbers if self.shape == "trapezoid" else None

    @property
    def landmarks(self) -> tuple[float, ...]:
        """The positions at which the shape changes its character."""
        match self.shape, self.numbers:
            case ("gaussian", (centre, width)) | ("bell", (width, _, centre)):
                return centre - 2 * width, centre, centre + 2 * width
            case "sigmoid", (centre, slope):
                return centre - 4 / slope, centre, centre + 4 / slope
            case "points", numbers:
                return numbers[::2]
        return self.numbers

    @property
    def peak(self) -> float:
        """The middle of the top: what a term stands for under TSK inference."""
        if self.corners:
            return (self.corners[1] + self.corners[2]) / 2
        if self.shape == "points":
            positions, degrees = np.reshape(self.numbers, (-1, 2)).T
            return float(positions[degrees == degrees.max()].mean())
        if self.shape == "sigmoid":
            return math.copysign(math.inf, self.numbers[1])
        return self.numbers[2 if self.shape == "bell" else 0]

    def degree(self, position: Any) -> Array:
        """Return the membership of positions on the axis."""
        x = np.asarray(position, dtype=float)
        if self.corners:
            return _trapezoid(x, *_ramps(np.array(self.corners)))
        if self.shape == "points":
            return np.asarray(np.interp(x, self.numbers[::2], self.numbers[1::2]))
        with np.errstate(over="ignore"):
            match self.shape, self.numbers:
                case "gaussian", (centre, width):
                    return np.asarray(np.exp(-0.5 * ((x - centre) / width) ** 2))
                case "bell", (width, slope, centre):
                    return np.asarray(1 / (1 + np.abs((x - centre) / width) ** (2 * slope)))
                case "sigmoid", (centre, slope):
                    return np.asarray(1 / (1 + np.exp(-slope * (x - centre))))
        return np.asarray(x == self.numbers[0], dtype=float)


@dataclass(frozen=True)
class Variable:
    """An input or an output. Its axis is its own scale, or the decimal logarithm on a log range."""

    name: str
    low: float
    high: float
    terms: tuple[Term, ...]
    log: bool = False
    normalize: str | None = None
    mode: str = "set"
    defuzzifier: str = "centroid"
    place: tuple[int, int] = (1, 1)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The range, on the axis."""
        return self.to_axis(self.low), self.to_axis(self.high)

    @cached_property
    def term_index(self) -> dict[str, int]:
        """Each term's position, by its folded name."""
        return {fold(term.name): index for index, term in enumerate(self.terms)}

    def to_axis(self, value: float) -> float:
        """Clip a value to the range, and return its position."""
        value = self.low if value < self.low else self.high if value > self.high else value
        return math.log10(value) if self.log else value

    def from_axis(self, position: Any) -> Any:
        """Return the values at positions on the axis."""
        return 10.0**position if self.log else position


def evenly_spaced(count: int, low: float, high: float) -> list[tuple[float, ...]]:
    """Return triangles that reach zero at their neighbours' peaks; the outer ones peak at the ends."""
    peaks = np.linspace(low, high, count).tolist()
    return [(peaks[max(i - 1, 0)], peak, peaks[min(i + 1, count - 1)]) for i, peak in enumerate(peaks)]


class Fuzzifier:
    """Computes the degrees of all terms of all inputs, the straight-sided ones in one sweep."""

    def __init__(self, inputs: Sequence[Variable]) -> None:
        owned = [(index, term) for index, variable in enumerate(inputs) for term in variable.terms]
        self.size = len(owned)
        self.offsets = np.cumsum([0, *(len(variable.terms) for variable in inputs)]).tolist()
        self._owners = np.array([index for index, _ in owned])
        self._ramps = _ramps(np.array([term.corners or (0, 1, 1, 2) for _, term in owned], dtype=float).T)
        self._curved = [(row, index, term) for row, (index, term) in enumerate(owned) if not term.corners]

    def __call__(self, positions: Array) -> Array:
        """Map one position an input to one degree a term. A second dimension holds several points."""
        degrees = _trapezoid(positions[self._owners].T, *self._ramps).T
        for row, index, term in self._curved:
            degrees[row] = term.degree(positions[index])
        return degrees


def _ramps(corners: Array) -> tuple[Array, Array, Array, Array]:
    start, left, right, end = corners
    return left.copy(), np.maximum(left - start, _VERTICAL), right.copy(), np.maximum(end - right, _VERTICAL)


def _trapezoid(x: Array, left: Array, rise: Array, right: Array, fall: Array) -> Array:
    drop = np.maximum((left - x) / rise, (x - right) / fall)
    degrees: Array = 1.0 - np.minimum(np.maximum(drop, 0.0), 1.0)
    return degrees
