"""What the three reward schemes of Montero and Riff share: their rates, and the success measure."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ctrlkit.controllers.options import parameter_names
from ctrlkit.core.checks import number
from ctrlkit.core.controller import Controller, Need, Values
from ctrlkit.core.credit import Credit
from ctrlkit.core.objectives import Floats
from ctrlkit.core.parameters import Integer, Numeric, Parameter, Real

# The paper gives none. benchmarks/rate_window.py finds little difference from 1 to 100.
WINDOW = 10


class Rate:
    """A parameter read as a probability: as it is if it lies within 0..1, and else on its 0..1 scale."""

    def __init__(self, parameter: Numeric, operators: int, minimum: float) -> None:
        self.parameter = parameter
        self._scale = None
        if parameter.low < 0 or parameter.high > 1:
            # A Real does not round, so that small steps on an Integer add up.
            self._scale = Real(parameter.low, parameter.high, log=parameter.log)
        self._floor, self._ceiling = self.of(parameter.low), self.of(parameter.high)
        self.initial = float(
            self.limited(1 / operators) if parameter.init is None else self.of(parameter.init)
        )
        self._floor = max(self._floor, min(minimum, self.initial))

    def of(self, value: Any) -> Any:
        """Return the rate that a value stands for."""
        return value if self._scale is None else self._scale.to_unit(value)

    def value(self, rate: Any) -> Any:
        """Return the unrounded value that a rate stands for."""
        return rate if self._scale is None else self._scale.from_unit(rate)

    def limited(self, rate: Any) -> Any:
        """Return a rate, or an array of them, held between the minimum and the range's end."""
        return np.minimum(np.maximum(rate, self._floor), self._ceiling)


class RateController(Controller):
    """Rewards and penalises the rates of any number of operators, independently of each other."""

    drives = (Real, Integer)
    needs: Sequence[Need] = ("credit",)

    def __init__(self, *parameters: str, minimum: float = 0.05) -> None:
        self.parameters = parameter_names(*parameters)
        self.minimum = number("minimum", minimum, 0, 1)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> Values:
        self._rng = rng
        self._rates = {
            name: Rate(parameter, len(self.parameters), self.minimum)
            for name in self.parameters
            if isinstance(parameter := parameters[name], Numeric)
        }
        return {
            name: rate.value(rate.initial)
            for name, rate in self._rates.items()
            if rate.parameter.init is None
        }


class Extremes:
    """The largest improvement and the largest degradation of the last generations, this one included."""

    def __init__(self, window: int) -> None:
        self._improvements = deque([0.0], maxlen=window)
        self._degradations = deque([0.0], maxlen=window)

    def relative(self, successes: Floats) -> Floats:
        """Enter success measures, and return each divided by the extreme of its sign: from -1 to 1."""
        self._improvements[-1] = float(successes.max(initial=self._improvements[-1]))
        self._degradations[-1] = float((-successes).max(initial=self._degradations[-1]))
        return successes / np.where(
            successes >= 0, max(self._improvements) or 1.0, max(self._degradations) or 1.0
        )

    def close_generation(self) -> None:
        """Move the window on."""
        self._improvements.append(0.0)
        self._degradations.append(0.0)


def success_measure(outcome: Credit) -> Floats:
    """Equation 1: each child's gain over the mean of its parents."""
    gains: Floats = outcome.gains.mean(axis=1)
    return gains
