"""`Controller`: the one protocol of every control method and combinator."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from ctrlkit.core.credit import Credit
from ctrlkit.core.parameters import Choice, Integer, Parameter, Real
from ctrlkit.core.state import SearchState
from ctrlkit.core.trials import Trials

Need = Literal["budget", "credit", "trials"]
SIGNAL_NEEDS: dict[str, Need] = {"progress": "budget", "success_rate": "credit"}
Values = Mapping[str, Any]


class Controller:
    """Watches a search and rewrites some of its parameters. Override what the method needs.

    Values are in natural units. Control clips and rounds whatever a controller returns.
    """

    parameters: tuple[str, ...] = ()
    """The names that it writes."""

    epoch: int = 1
    """The generations from one `update` to the next. It may be changed in `update`."""

    drives: tuple[type, ...] = (Real, Integer, Choice)
    """The kinds of parameter that it can write."""

    needs: Sequence[Need] = ()
    """What it cannot work without: a budget, calls of `credit`, or the survivors' trials."""

    parts: Sequence["Controller"] = ()
    """The controllers that it is composed of."""

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> Values | None:
        """Reset for a new run, given every declared parameter. May return starting values."""
        return None

    def update(self, state: SearchState, values: Values) -> Values | None:
        """Return the changes, if any. Called at generation 0, and then once an epoch."""
        return None

    def draw(self, n: int, values: Values, parents: Sequence[Trials]) -> Values | None:
        """Return an array of `n` values for each parameter that it sets child by child.

        `parents` holds the trials of each child's first parent, and of its second if it has one. It is
        empty for a first population. Arrays under other names are notes that travel with the trials.
        """
        return None

    def credit(self, outcome: Credit) -> Values | None:
        """Learn from a batch of children. May return arrays that they keep in place of those drawn."""
        return None

    def survivors(self, trials: Trials, state: SearchState) -> None:
        """Take note of the trials that selection kept, in the order of `state.fitness`, before `update`."""

    def report(self) -> list[str]:
        """Return sentences on what it did, for the summary."""
        return [line for part in self.parts for line in part.report()]

    def warnings(self) -> list[str]:
        """Return sentences on what kept it from working well, such as too short a run."""
        return [line for part in self.parts for line in part.warnings()]

    def _respell(self, parameters: Mapping[str, Parameter]) -> None:
        """Take on the host's spelling of names, for a controller to which letter case means nothing."""


def walk(controllers: Sequence[Controller]) -> Iterator[Controller]:
    """Yield the controllers, and all that they are composed of."""
    for controller in controllers:
        yield controller
        yield from walk(controller.parts)


def title(controller: Controller) -> str:
    """Return a controller's name for messages."""
    return f"{type(controller).__name__}({', '.join(controller.parameters)})"
