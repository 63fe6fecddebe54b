"""Checks of the numbers that users pass as options."""

import math
from numbers import Integral, Real

from ctrlkit.core.errors import CtrlkitError


def is_number(value: object) -> bool:
    """Tell a real number from anything else, a bool included."""
    return isinstance(value, Real) and not isinstance(value, bool)


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float if it is a finite number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not _is_finite(value):
        raise CtrlkitError(f"{name} must be a finite number, not {value!r}.")
    if not low <= float(value) <= high:
        raise CtrlkitError(f"{name} must be {_limits(low, high)}, not {value!r}.")
    return float(value)


def count(name: str, value: object, least: int = 1) -> int:
    """Return `value` as an int if it is a whole number of at least `least`. 5e5 is one."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise CtrlkitError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def _is_finite(value: Real) -> bool:
    try:
        return math.isfinite(value)
    except OverflowError:
        return False


def _limits(low: float, high: float) -> str:
    if high == math.inf:
        return f"at least {low:g}"
    return f"at most {high:g}" if low == -math.inf else f"from {low:g} to {high:g}"


def flag(name: str, value: object) -> bool:
    """Return `value` if it is a bool."""
    if not isinstance(value, bool):
        raise CtrlkitError(f"{name} must be true or false, not {value!r}.")
    return value
