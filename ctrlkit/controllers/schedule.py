"""`Schedule`: a course that is fixed in advance."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ctrlkit.controllers.options import allowed, one_of, parameter_names
from ctrlkit.core.checks import count, flag, is_number, number
from ctrlkit.core.controller import Controller, Values, title
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Choice, Integer, Parameter, Real
from ctrlkit.core.state import SearchState

SHAPES = ("linear", "exponential", "cosine", "step")
# Progress is a quotient, and may fall short of the point that it has reached by a rounding error.
_ROUNDING = 1e-12


class Schedule(Controller):
    """Sets a parameter by the run's progress alone.

    `values` is a list, spread evenly over the run; a dict from progress (0 to 1) to value; or a function of
    progress. `shape` says how two values are joined; a Choice always steps. With `relative`, the values are
    factors on the parameter's starting value. With `generations`, it runs that long and needs no budget.
    """

    def __init__(
        self,
        parameter: str,
        values: Iterable[Any] | Mapping[float, Any] | Callable[[float], Any],
        shape: str = "linear",
        *,
        relative: bool = False,
        generations: int | None = None,
    ) -> None:
        self.parameters = parameter_names(parameter)
        self.shape = one_of("shape", shape, SHAPES)
        self.relative = flag("relative", relative)
        self.generations = None if generations is None else count("generations", generations)
        self.needs = () if generations else ("budget",)
        self._function = values if callable(values) else None
        self._knots, self._given = ([], []) if callable(values) else _points(values)
        if relative or self.shape in ("exponential", "cosine"):
            self.drives = (Real, Integer)
            self._check_numbers()

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> Values:
        (name,) = self.parameters
        parameter = parameters[name]
        self._origin = parameter.initial
        self._steps = self.shape == "step" or isinstance(parameter, Choice)
        self._values = (
            self._given if self.relative else [allowed(name, parameter, each) for each in self._given]
        )
        # As steps, n values hold for an nth of the run each; joined, the last is reached at the end.
        intervals = len(self._values) if self._steps else max(len(self._values) - 1, 1)
        self._positions = self._knots or [i / intervals for i in range(len(self._values))]
        self._reached = 0.0
        return {name: self._at(0.0)}

    def update(self, state: SearchState, values: Values) -> Values:
        progress = min(state.generation / self.generations, 1.0) if self.generations else state.progress
        self._reached = progress or 0.0
        return {self.parameters[0]: self._at(self._reached)}

    def warnings(self) -> list[str]:
        if not self.generations or self._reached >= 1 - 1 / self.generations - _ROUNDING:
            return []
        return [f"{title(self)}: the run was too short, and ended at {self._reached:.0%} of the schedule."]

    def _at(self, progress: float) -> Any:
        value = self._function(progress) if self._function else self._between_points(progress)
        # What is no number is left for Control to refuse.
        return value * self._origin if self.relative and is_number(value) else value

    def _between_points(self, progress: float) -> Any:
        after = bisect_right(self._positions, progress + _ROUNDING)
        if self._steps or after in (0, len(self._values)):
            return self._values[max(after - 1, 0)]
        (left, right), (first, last) = (
            self._positions[after - 1 : after + 1],
            self._values[after - 1 : after + 1],
        )
        share = max(progress - left, 0.0) / (right - left)
        if self.shape == "exponential":
            return first ** (1 - share) * last**share
        if self.shape == "cosine":
            share = (1 - math.cos(math.pi * share)) / 2
        return first * (1 - share) + last * share

    def _check_numbers(self) -> None:
        for value in self._given:
            if number("Each of the values", value) <= 0 and self.shape == "exponential":
                raise CtrlkitError(f"An exponential schedule's values must be above 0, not {value!r}.")


def _points(values: Any) -> tuple[list[float], list[Any]]:
    """Return the progress at which each value is reached, if that is given, and the values."""
    if isinstance(values, Mapping) and values:
        by_progress = {number("The progress in values", key, 0, 1): value for key, value in values.items()}
        return sorted(by_progress), [by_progress[key] for key in sorted(by_progress)]
    if (
        isinstance(values, Iterable)
        and not isinstance(values, str | set | frozenset)
        and (listed := list(values))
    ):
        return [], listed
    raise CtrlkitError(
        f"values must be a list such as [1, 0.01], a dict from progress to value, or a function, "
        f"not {values!r}."
    )
