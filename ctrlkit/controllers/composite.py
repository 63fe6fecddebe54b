"""`Composite`: what every combinator shares, which is seating its parts and passing calls on to them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ctrlkit.core.controller import Controller, Values
from ctrlkit.core.credit import Credit
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.seat import Columns, Seat, check_controller
from ctrlkit.core.state import SearchState
from ctrlkit.core.trials import Trials

_NEVER = 10**9


class Composite(Controller):
    """Runs the parts that are in charge one after the other, each on its own clock."""

    least_epoch = 1

    def __init__(self, *controllers: Controller) -> None:
        for controller in controllers:
            _check(controller)
        self._controllers = self.parts = controllers
        self._gather_parameters()

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> Values:
        self.epoch = 1
        self._seats = [
            Seat(controller, parameters, own, self.least_epoch)
            for controller, own in zip(self._controllers, rng.spawn(len(self._controllers)), strict=True)
        ]
        self._gather_parameters()
        self._in_charge = self._first_in_charge()
        return {name: value for seat in self._in_charge for name, value in seat.opening.items()}

    def update(self, state: SearchState, values: Values) -> Values:
        changes: dict[str, Any] = {}
        for seat in self._in_charge:
            changes |= seat.update(state, {**values, **changes} if changes else values)
        self.epoch = min((seat.remaining for seat in self._in_charge), default=_NEVER)
        return changes

    def draw(self, n: int, values: Values, parents: Sequence[Trials]) -> Columns | None:
        columns: Columns = {}
        for seat in self._in_charge:
            columns |= seat.draw(n, values, parents)
        return columns or None

    def credit(self, outcome: Credit) -> Columns | None:
        columns: Columns = {}
        for seat in self._in_charge:
            columns |= seat.credit(outcome)
        return columns or None

    def survivors(self, trials: Trials, state: SearchState) -> None:
        # A resting part hears too, so that it takes over from the present population.
        for controller in self._controllers:
            controller.survivors(trials, state)

    def _first_in_charge(self) -> list[Seat]:
        return self._seats

    def _hand_over(self, seats: list[Seat], state: SearchState) -> None:
        if seats != self._in_charge:
            self._rest(state)
            self._in_charge = seats
            self._wake(state)

    def _rest(self, state: SearchState) -> None:
        """Stop the clocks of the parts in charge, and of their parts in turn."""
        self.epoch = 1
        for seat in self._in_charge:
            seat.rest(state)
            if isinstance(seat.controller, Composite):
                seat.controller._rest(state)

    def _wake(self, state: SearchState) -> None:
        for seat in self._in_charge:
            seat.wake(state)
            if isinstance(seat.controller, Composite):
                seat.controller._wake(state)

    def _respell(self, parameters: Mapping[str, Parameter]) -> None:
        for controller in self._controllers:
            controller._respell(parameters)
        self._gather_parameters()

    def _gather_parameters(self) -> None:
        self.parameters = tuple(dict.fromkeys(name for one in self._controllers for name in one.parameters))


def _check(controller: object) -> None:
    if isinstance(controller, str):
        raise CtrlkitError(
            f"A combinator takes controllers such as Fuzzy('mutpb'), not the SPEC {controller!r}."
        )
    check_controller(controller)
