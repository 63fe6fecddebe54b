"""`Seat`: runs one controller on its own clock, for `Control` or for a combinator."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.checks import count
from ctrlkit.core.controller import Controller, Values, title
from ctrlkit.core.credit import Credit
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.objectives import LARGEST_GAIN, Floats, as_numbers
from ctrlkit.core.parameters import Choice, Parameter, Real
from ctrlkit.core.state import SearchState, Snapshot
from ctrlkit.core.trials import Trials

Columns = dict[str, NDArray[Any]]


class Seat:
    """Starts a controller, calls it once an epoch with that epoch's signals, and checks what it returns.

    An epoch counts only the generations that ran under the controller, so one that a combinator sets
    aside is not judged by another's results. An epoch lasts at least `least_epoch` generations.
    """

    def __init__(
        self,
        controller: Controller,
        parameters: Mapping[str, Parameter],
        rng: np.random.Generator,
        least_epoch: int = 1,
    ) -> None:
        check_controller(controller)
        controller._respell(parameters)
        _check(controller, parameters)
        self.controller = controller
        self._parameters = parameters
        self._least_epoch = least_epoch
        self.opening = self._allowed(controller.start(parameters, rng))
        """The starting values that the controller asked for."""
        _check(controller, parameters)
        self.elapsed = math.inf
        """The generations of the present epoch that have passed."""
        self._mark: tuple[int, float, int, int] | None = None
        self._rested = True
        self._gain = 0.0
        self._credited = self._successes = 0
        self._success_rate: float | None = None
        self._decision: dict[str, Any] = {}

    @property
    def remaining(self) -> int:
        """The generations until the controller's next decision: at least 1."""
        return int(max(max(self.controller.epoch, self._least_epoch) - self.elapsed, 1))

    def update(self, state: SearchState, values: Values) -> dict[str, Any]:
        """Return the controller's changes if its epoch is over. Call it whenever it is in charge."""
        now = state._now
        resumed, self._rested = self._rested, False
        self._account(now)
        self._mark = (now.generation, now.best, now.credited, now.successes)
        if self.elapsed < self.controller.epoch or self.elapsed < self._least_epoch:
            return dict(self._decision) if resumed else {}
        if self._credited:
            self._success_rate = self._successes / self._credited
        view = SearchState(now, self._gain, self._success_rate)
        self.elapsed = self._credited = self._successes = 0
        self._gain = 0.0
        self._decision = self._allowed(self.controller.update(view, values))
        return self._decision

    def rest(self, state: SearchState) -> None:
        """Stop the controller's clock until the next `update` or `wake`."""
        self._account(state._now)
        self._mark, self._rested = None, True

    def wake(self, state: SearchState) -> None:
        """Start a stopped clock again, for a controller whose next `update` may be some generations away."""
        now = state._now
        self._mark = self._mark or (now.generation, now.best, now.credited, now.successes)

    def draw(self, n: int, values: Values, parents: Sequence[Trials]) -> Columns:
        """Return the controller's values for `n` children, within their ranges."""
        drawn = self.controller.draw(n, values, parents)
        return {} if drawn is None else self._columns(drawn, n, values)

    def credit(self, outcome: Credit) -> Columns:
        """Return the values that the controller lets the children keep, within their ranges."""
        kept = self.controller.credit(outcome)
        return {} if kept is None else self._columns(kept, len(outcome.trials), outcome.trials)

    def _account(self, now: Snapshot) -> None:
        if self._mark is None:
            return
        generation, best, credited, successes = self._mark
        self.elapsed += now.generation - generation
        self._credited += now.credited - credited
        self._successes += now.successes - successes
        if now.best < best < math.inf:
            self._gain = min(self._gain + (best - now.best), LARGEST_GAIN)

    def _allowed(self, changes: Values | None) -> dict[str, Any]:
        if changes is None:
            return {}
        allowed = {}
        for name, value in (changes if type(changes) is dict else self._mapping(changes)).items():
            parameter = self._own(name)
            if type(parameter) is Real and type(value) is float and parameter.low <= value <= parameter.high:
                allowed[name] = value
            elif isinstance(parameter, Choice):
                allowed[name] = parameter.clip(value)
            elif not math.isnan(number := float(self._numbers(name, value, ()))):
                allowed[name] = parameter.clip(number)
        return allowed

    def _numbers(self, name: str, values: Any, shape: tuple[int, ...]) -> Floats:
        try:
            numbers = as_numbers(values if shape else [values], name)
            if numbers.size == math.prod(shape):
                return numbers.reshape(shape)
        except CtrlkitError:
            pass
        raise CtrlkitError(
            f"{title(self.controller)} set {name} to {reprlib.repr(values)}, which is no number."
        )

    def _mapping(self, changes: object) -> Values:
        if not isinstance(changes, Mapping):
            raise CtrlkitError(
                f"{title(self.controller)} must return a dict of changes or None, not {changes!r}."
            )
        return changes

    def _columns(self, arrays: Values, n: int, fallback: Values | Trials) -> Columns:
        columns = {}
        for name, values in self._mapping(arrays).items():
            if not hasattr(values, "__len__") or len(values) != n:
                raise CtrlkitError(
                    f"{title(self.controller)} must give {name} one value for each of {n} children."
                )
            if name not in self._parameters:
                columns[name] = np.asarray(values)
            elif isinstance(parameter := self._own(name), Choice):
                columns[name] = parameter.column(map(parameter.clip, values))
            else:
                numbers = self._numbers(name, values, (n,))
                columns[name] = parameter.clip(np.where(np.isnan(numbers), fallback[name], numbers))
        return columns

    def _own(self, name: str) -> Parameter:
        if name not in self.controller.parameters:
            raise CtrlkitError(f"{title(self.controller)} wrote {name!r}. Add that name to its `parameters`.")
        return self._parameters[name]


def check_controller(controller: object) -> None:
    """Refuse what is no controller, or does not say properly what it writes."""
    if not isinstance(controller, Controller):
        hint = f" Did you mean {controller.__name__}(...)?" if isinstance(controller, type) else ""
        raise CtrlkitError(f"{controller!r} is not a controller.{hint}")
    if isinstance(controller.parameters, str):
        name = type(controller).__name__
        raise CtrlkitError(f"{name}.parameters must be a tuple: write ({controller.parameters!r},).")


def _check(controller: Controller, parameters: Mapping[str, Parameter]) -> None:
    count(f"The epoch of {title(controller)}", controller.epoch)
    for name in controller.parameters:
        if name not in parameters:
            raise CtrlkitError(
                f"{title(controller)}: unknown parameter {name!r}. {suggestion(name, parameters)}"
            )
        if not isinstance(parameters[name], controller.drives):
            kinds = " or ".join(kind.__name__ for kind in controller.drives)
            raise CtrlkitError(
                f"{title(controller)} cannot drive {name!r}, a parameter of the kind "
                f"{type(parameters[name]).__name__}: it needs {kinds}. A hyper-heuristic drives every kind."
            )
