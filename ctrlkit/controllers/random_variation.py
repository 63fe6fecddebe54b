"""`RandomVariation`: the baseline that varies parameters and learns nothing."""

from collections.abc import Mapping

import numpy as np

from ctrlkit.controllers.options import parameter_names
from ctrlkit.core.controller import Controller, Values
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.state import SearchState


class RandomVariation(Controller):
    """Draws each parameter anew in every generation, uniformly on its scale."""

    def __init__(self, *parameters: str) -> None:
        self.parameters = parameter_names(*parameters)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> None:
        self._varied = {name: parameters[name] for name in self.parameters}
        self._rng = rng

    def update(self, state: SearchState, values: Values) -> Values:
        return {name: parameter.sample(self._rng) for name, parameter in self._varied.items()}
