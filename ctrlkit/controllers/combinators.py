"""Combinators: controllers that are composed of others."""

from collections.abc import Callable, Mapping

from ctrlkit.controllers.composite import Composite
from ctrlkit.controllers.smoothing import Smooth
from ctrlkit.controllers.switches import Phases, When
from ctrlkit.core.checks import count
from ctrlkit.core.controller import Controller
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.state import SearchState


class Chain(Composite):
    """What `chain` returns."""


class Every(Composite):
    """What `every` returns."""

    def __init__(self, n: int, controller: Controller) -> None:
        super().__init__(controller)
        self.least_epoch = count("n", n)


def chain(*controllers: Controller) -> Controller:
    """Run controllers one after the other, so that each sees the changes of those before it."""
    if not controllers:
        raise CtrlkitError("chain needs at least one controller.")
    return Chain(*controllers)


def every(n: int, controller: Controller) -> Controller:
    """Let a controller decide only every n generations, on what all of them brought."""
    return Every(n, controller)


def phases(phases: Mapping[float, Controller | None]) -> Controller:
    """Put each controller in charge from a share of the budget on.

    With `{0: a, 0.5: b}`, b takes over halfway. In a phase with None, the values stay as they are.
    """
    return Phases(phases)


def when(
    condition: str | Callable[[SearchState], bool], then: Controller, otherwise: Controller | None = None
) -> Controller:
    """Put one controller in charge while a condition holds, and another while it does not.

    The condition is a function of the state, or a text such as "stagnation > 10 and diversity < 0.1".
    """
    return When(condition, then, otherwise)


def smooth(controller: Controller, weight: float = 0.5) -> Controller:
    """Move only part of the way to each value that a controller asks for.

    `weight` is that part, on the parameter's 0..1 scale. An option of a Choice is taken as it is.
    """
    return Smooth(controller, weight)
