"""The kinds of parameter: `Real`, `Integer` and `Choice`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ctrlkit.core.checks import number
from ctrlkit.core.errors import CtrlkitError, unknown

Role = Literal["rate", "strength", "pressure"]
# Past this, floats skip whole numbers.
_LARGEST_WHOLE = 2**53


@dataclass(frozen=True)
class Numeric:
    """What `Real` and `Integer` share: a range, and its map to and from 0..1."""

    low: float
    high: float
    init: float | None = None
    log: bool = False
    role: Role | None = None

    def __post_init__(self) -> None:
        low, high = number("low", self.low), number("high", self.high)
        if low >= high:
            fault = "empty" if low == high else "reversed"
            raise CtrlkitError(f"The range {low:g}..{high:g} is {fault}: low must be below high.")
        if not math.isfinite(high - low):
            raise CtrlkitError(f"The range {low:g}..{high:g} is too wide to compute with.")
        if self.log and low <= 0:
            raise CtrlkitError(f"A log range must start above 0, not at {low:g}.")
        if self.init is not None:
            number("init", self.init, low, high)
        if self.role is not None and self.role not in get_args(Role):
            raise unknown("role", self.role, get_args(Role))

    @property
    def initial(self) -> Any:
        """The starting value: `init`, or else the middle of the scale."""
        return self.from_unit(0.5) if self.init is None else self.clip(self.init)

    def to_unit(self, value: Any) -> Any:
        """Map a value, or an array of them, to 0..1."""
        value = Numeric.clip(self, value)
        if not self.log:
            return (value - self.low) / (self.high - self.low)
        log = np.log if isinstance(value, np.ndarray) else math.log
        return (log(value) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))

    def from_unit(self, unit: Any) -> Any:
        """Map a number in 0..1, or an array of them, to the parameter's values."""
        unit = _within(unit, 0.0, 1.0)
        if self.log:
            return self.clip(self.low ** (1 - unit) * self.high**unit)
        return self.clip(self.low * (1 - unit) + self.high * unit)

    def clip(self, value: Any) -> Any:
        """Return the nearest allowed value, for a number or an array."""
        return _within(value, float(self.low), float(self.high))

    def resume(self, exact: float | None, current: float) -> float:
        """Return a controller's unrounded value, unless something else has moved the parameter since.

        Steps smaller than one would otherwise be rounded away, and an integer would never move.
        """
        return current if exact is None or self.clip(exact) != current else Numeric.clip(self, exact)

    def column(self, values: ArrayLike) -> NDArray[Any]:
        """Return values as an array of this parameter's type."""
        return np.asarray(values, dtype=float)


class Real(Numeric):
    """A real number from `low` to `high`. With `log`, controllers move it by factors."""

    def sample(self, rng: np.random.Generator, size: int | None = None) -> Any:
        """Draw uniformly on the parameter's scale."""
        return self.from_unit(rng.random(size))


class Integer(Numeric):
    """A whole number from `low` to `high`, both included."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("low", "high", "init"):
            value = getattr(self, name)
            if value is not None and abs(value) > _LARGEST_WHOLE:
                raise CtrlkitError(f"An Integer's {name} must lie within ±2⁵³, not at {value!r}. Use Real.")
            if value is not None and value != int(value):
                raise CtrlkitError(
                    f"An Integer's {name} must be whole, not {value!r}. Use Real for fractions."
                )

    def clip(self, value: Any) -> Any:
        """Return the nearest allowed value, for a number or an array."""
        value = super().clip(value)
        return np.rint(value).astype(np.int64) if isinstance(value, np.ndarray) else round(value)

    def sample(self, rng: np.random.Generator, size: int | None = None) -> Any:
        """Draw uniformly on the parameter's scale."""
        if self.log:
            return self.from_unit(rng.random(size))
        return self.clip(rng.integers(int(self.low), int(self.high), size, endpoint=True))

    def column(self, values: ArrayLike) -> NDArray[Any]:
        """Return values as an array of this parameter's type."""
        return np.asarray(values, dtype=np.int64)


@dataclass(frozen=True, init=False)
class Choice:
    """One of several options, which have no order: names, operators or any other objects."""

    options: tuple[Any, ...]
    init: Any
    role = None

    def __init__(self, options: Iterable[Any], init: Any = None) -> None:
        if isinstance(options, str | set | frozenset) or not isinstance(options, Iterable):
            raise CtrlkitError(f"A Choice takes a list of options, not {options!r}.")
        object.__setattr__(self, "options", tuple(options))
        object.__setattr__(self, "init", init)
        if not self.options:
            raise CtrlkitError("A Choice needs at least one option.")
        if init is not None:
            self.index(init)

    @property
    def initial(self) -> Any:
        """The starting value: `init`, or else the first option."""
        return self.options[0] if self.init is None else self.clip(self.init)

    def index(self, value: Any) -> int:
        """Return an option's position."""
        for same in (lambda option: option is value, lambda option: _equal(option, value)):
            for position, option in enumerate(self.options):
                if same(option):  # type: ignore[no-untyped-call]
                    return position
        raise unknown("option", label(value), map(label, self.options))

    def clip(self, value: Any) -> Any:
        """Return the option that equals `value`."""
        return self.options[self.index(value)]

    def sample(self, rng: np.random.Generator, size: int | None = None) -> Any:
        """Draw options with equal chances."""
        picks = rng.integers(len(self.options), size=size)
        return self.column(self.options)[picks]

    def column(self, values: Iterable[Any]) -> NDArray[Any]:
        """Return options as an array of objects, also where they are tuples or lists themselves."""
        return np.fromiter(values, dtype=object)


Parameter = Real | Integer | Choice


def label(value: Any) -> str:
    """Return a short text for a parameter's value."""
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, Mapping) and "use" in value:
        keywords = ", ".join(f"{key}={label(item)}" for key, item in value.items() if key != "use")
        return f"{value['use']}({keywords})" if keywords else str(value["use"])
    return str(getattr(value, "__name__", value))


def _within(value: Any, low: float, high: float) -> Any:
    if not isinstance(value, float) and isinstance(value, np.ndarray | list | tuple):
        return np.minimum(np.maximum(value, low), high)
    return low if value < low else high if value > high else float(value)


def _equal(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
