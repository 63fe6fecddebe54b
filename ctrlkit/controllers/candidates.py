"""The values that a method which chooses among a few gets to choose from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ctrlkit.controllers.options import allowed
from ctrlkit.core.checks import count, is_number
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Choice, Parameter, label

_MOST_VALUES = 10_000
_MOST_REPORTED = 6


class Candidates:
    """A `values=` option: how many evenly spaced values to take, or a list of them."""

    def __init__(self, values: int | Iterable[Any]) -> None:
        self._count = 0
        self.listed: list[Any] = []
        if is_number(values):
            self._count = count("values", values, least=2)
            if self._count > _MOST_VALUES:
                raise CtrlkitError(f"values must be at most {_MOST_VALUES:,}, not {values!r}.")
        elif isinstance(values, Iterable) and not isinstance(values, str | Mapping | set | frozenset):
            self.listed = list(values)
        if not self._count and not self.listed:
            raise CtrlkitError(f"values must be a count or a list of values, not {values!r}.")

    def of(self, name: str, parameter: Parameter) -> list[Any]:
        """Return the values for a parameter. Unless some are listed, a Choice gives all its options."""
        if self.listed:
            return [allowed(name, parameter, value) for value in self.listed]
        if isinstance(parameter, Choice):
            return list(parameter.options)
        return list(dict.fromkeys(parameter.from_unit(i / (self._count - 1)) for i in range(self._count)))


def check_floor(min_probability: float, n: int) -> None:
    """Refuse a minimum probability that `n` candidates cannot all have."""
    if min_probability * n > 1 + 1e-12:
        raise CtrlkitError(
            f"min_probability is {min_probability:g}, but with {n} candidates it can be at most {1 / n:.3g}."
        )


def highest(scores: Any, rng: np.random.Generator) -> int:
    """Return the position of the highest score, and a random one of them in a tie."""
    tied = np.flatnonzero(scores == np.max(scores))
    return int(tied[0] if len(tied) == 1 else rng.choice(tied))


def span(values: Any) -> str:
    """Return the range of some numbers, for reports."""
    return " to ".join(dict.fromkeys(label(end.item()) for end in (values.min(), values.max())))


def shares(labels: Sequence[str], uses: Any) -> str:
    """Return the most used candidates with their shares, for reports."""
    order = [i for i in np.argsort(-np.asarray(uses), kind="stable").tolist() if uses[i]]
    listed = ", ".join(f"{labels[i]} ({uses[i] / sum(uses):.0%})" for i in order[:_MOST_REPORTED])
    return listed + (" and others" if len(order) > _MOST_REPORTED else "")
