"""`Smooth`: the controller behind `smooth`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ctrlkit.controllers.composite import Composite
from ctrlkit.controllers.options import positive
from ctrlkit.core.controller import Controller, Values
from ctrlkit.core.parameters import Numeric, Parameter, Real
from ctrlkit.core.seat import Columns
from ctrlkit.core.state import SearchState
from ctrlkit.core.trials import Trials


class Smooth(Composite):
    """Blends each value that its part asks for, a child's too, with the population's present value."""

    def __init__(self, controller: Controller, weight: float) -> None:
        super().__init__(controller)
        self.weight = positive("weight", weight, 1)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> Values:
        opening = super().start(parameters, rng)
        self._numeric = {
            name: kind for name in self.parameters if isinstance(kind := parameters[name], Numeric)
        }
        # A Real does not round, so that small steps on an Integer add up.
        self._scales = {name: Real(kind.low, kind.high, log=kind.log) for name, kind in self._numeric.items()}
        self._exact: dict[str, float] = {}
        return opening

    def update(self, state: SearchState, values: Values) -> Values:
        changes = dict(super().update(state, values))
        for name, parameter in self._numeric.items():
            if name in changes and changes[name] != values[name]:
                current = parameter.resume(self._exact.get(name), values[name])
                changes[name] = self._exact[name] = self._blend(name, current, changes[name])
        return changes

    def draw(self, n: int, values: Values, parents: Sequence[Trials]) -> Columns | None:
        columns = super().draw(n, values, parents)
        return columns and {
            name: self._blend(name, values[name], column) if name in self._numeric else column
            for name, column in columns.items()
        }

    def _blend(self, name: str, current: float, wanted: Any) -> Any:
        scale = self._scales[name]
        return scale.from_unit(
            (1 - self.weight) * scale.to_unit(current) + self.weight * scale.to_unit(wanted)
        )
