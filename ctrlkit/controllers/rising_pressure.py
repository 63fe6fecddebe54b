"""`RisingPressure`: selection grows stricter as the run goes on."""

from collections.abc import Mapping

import numpy as np

from ctrlkit.controllers.options import parameter_names
from ctrlkit.core.checks import number
from ctrlkit.core.controller import Controller, Values
from ctrlkit.core.parameters import Integer, Parameter, Real, label
from ctrlkit.core.state import SearchState

# Without a budget, a run counts as half over after this many generations.
_HALFWAY = 40
# At this share of noise in the fitness, pressure no longer rises at all.
_TOO_NOISY = 0.03


class RisingPressure(Controller):
    """Multiplies a selection pressure, such as a tournament's size, by up to `factor` over the run.

    Low pressure early keeps alternatives alive, and high pressure late spends what is left on the best.
    The value is its start × factor^t, where t is the progress or, if that is more, (1 − diversity)⁴:
    a population that has converged has no alternatives left to protect, and many scripts stop long before
    their budget. Under noise, pressure only favours the lucky, so there it stays at its start.
    """

    drives = (Real, Integer)

    def __init__(self, parameter: str, *, factor: float = 6) -> None:
        self.parameters = parameter_names(parameter)
        self.factor = number("factor", factor, low=1)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> None:
        self._parameter = parameters[self.parameters[0]]
        self._highest = self._parameter.initial
        self._generations = self._noisy = 0

    def update(self, state: SearchState, values: Values) -> Values:
        progress = (
            state.generation / (state.generation + _HALFWAY) if state.progress is None else state.progress
        )
        lateness = max(progress, max(1 - state.diversity, 0) ** 4)
        trust = max(1 - state.noise / _TOO_NOISY, 0)
        factor = self.factor ** (lateness * trust)
        self._highest = max(self._highest, values[self.parameters[0]])
        self._generations += 1
        self._noisy += not trust
        return {self.parameters[0]: self._parameter.initial * factor}

    def report(self) -> list[str]:
        name, first = self.parameters[0], label(self._parameter.initial)
        if self._noisy > self._generations / 4:
            return [f"The fitness is noisy, so selection was not made stricter: {name} was held at {first}."]
        if self._highest == self._parameter.initial:
            return []
        return [f"Selection grew stricter over the run: {name} rose from {first} to {label(self._highest)}."]
