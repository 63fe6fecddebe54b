"""What came of running a script: plain data that can be passed between processes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ctrlkit.adapters.deap.knobs import Knob
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.trace import Trace


class Rate(NamedTuple):
    """An operator's mean chance, and the share of its chances at which it was seen to run."""

    asked: float
    measured: float


@dataclass
class SearchOutcome:
    """One search of a script."""

    loop: str
    place: str
    trace: Trace
    objectives: int
    higher_is_better: bool
    budget: int | None
    evaluations: int
    plain_evaluations: int
    """The evaluations that the same generations are expected to take at the script's own rates."""
    knobs: Mapping[str, Knob]
    ranges: Mapping[str, Parameter]
    controlled: list[str]
    """The parameters whose controlled values reached the script."""
    refused: Mapping[str, str]
    rates: Mapping[str, Rate]
    report: list[str]
    warnings: list[str]
    refusal: str | None
    failure: str | None


@dataclass
class Outcome:
    """A whole script."""

    searches: list[SearchOutcome]
    evaluations: int
    asked: bool = True
    """Whether any control was asked for."""
    status: int = 0
    """The script's own exit status."""
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)

    @property
    def controlled(self) -> bool:
        """Whether any value from a controller or from `--set` reached the script."""
        return any(knob.replaced for search in self.searches for knob in search.knobs.values())


def describe(error: Exception) -> str:
    """Return an error as it is to stand in a warning."""
    return str(error) if isinstance(error, CtrlkitError) else f"{type(error).__name__}: {error}"
