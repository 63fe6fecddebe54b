"""`Scene`: what one thread of the script is in the middle of."""

import threading
from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ctrlkit.adapters.deap.brood import Tally
from ctrlkit.adapters.deap.knobs import Kind
from ctrlkit.adapters.deap.populations import Selection
from ctrlkit.adapters.deap.search import Search


class Call(NamedTuple):
    """An operator call in progress. DEAP's operators that it calls in turn are controlled under its name."""

    name: str
    kind: Kind
    search: Search | None
    handled: Collection[str]


# Nothing is controlled within such a call: an objective may well run a search of its own.
UNWATCHED = Call("", "evaluation", None, ())


@dataclass
class Stock:
    """A call of one of DEAP's own loops."""

    name: str
    arguments: Mapping[str, Any]
    search: Search | None = None

    @property
    def population(self) -> list[Any]:
        """The list that the loop keeps its members in."""
        return self.arguments["population"]  # type: ignore[no-any-return]

    @property
    def mu(self) -> int | None:
        """The number of survivors, if the loop takes one."""
        mu = self.arguments.get("mu")
        return mu if isinstance(mu, int) and mu > 0 else None


@dataclass(slots=True)
class Passage:
    """A gate's last answer, which holds for further children until something is evaluated."""

    search: Search
    kind: Kind
    tally: Tally
    stamp: int
    limit: float
    """The number of chances in the tally at which the gate must be looked at anew."""
    script: Any
    used: Any
    """The threshold as the script has it, and as it was used."""
    rate: float
    subjects: Callable[[], Sequence[Any]]
    each: str | None
    """The rate's name, where the gate must still look at each child."""


class Scene:
    """The search, the loop, the gates and the operator that are at work."""

    def __init__(self) -> None:
        self.search: Search | None = None
        self.stock: Stock | None = None
        self.selections: deque[Selection] = deque(maxlen=16)
        """Those that no generation has begun with yet."""
        self.inside: Call | None = None
        self.row: int | None = None
        """The place, among the brood's trials, of the child that the running operator works on."""
        self.passages: dict[str, Passage] = {}
        """By the gate's place."""
        self.passed: dict[Kind | None, Passage] = {}
        """For each kind, the gate that the next operator comes through. Under None, the last of any kind."""


class Local(threading.local):
    """Gives each thread its own scene. Its attributes are slow to read, so it has only the one."""

    def __init__(self) -> None:
        self.scene = Scene()
