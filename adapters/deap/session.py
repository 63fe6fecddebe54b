"""`Session`: all the searches of one script, and where each of their generations ends."""

import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakSet

from ctrlkit.adapters.deap.brood import Child
from ctrlkit.adapters.deap.ledger import Ledger
from ctrlkit.adapters.deap.outcome import Outcome, SearchOutcome
from ctrlkit.adapters.deap.populations import Selection, latest_selection, population_in_frames, survivors
from ctrlkit.adapters.deap.search import HAND_WRITTEN, Search
from ctrlkit.adapters.deap.settings import Request
from ctrlkit.core.trace import Trace

# Searches older than this many are taken to be over, and their populations are let go.
_MOST_LIVE = 128


@dataclass
class Stock:
    """A call of one of DEAP's own loops."""

    name: str
    population: list[Any]
    mu: int | None
    search: Search | None = None


class Scene(threading.local):
    """What one thread is in the middle of."""

    def __init__(self) -> None:
        self.search: Search | None = None
        self.stock: Stock | None = None
        self.selections: deque[Selection] = deque(maxlen=4)
        self.inside: Any = None
        """The operator call that is running."""
        self.batch = False
        """Whether `varAnd` or `varOr` is running."""
        self.subjects: Sequence[Child] = ()
        """The children that the next operator call is about."""
        self.rate: str | None = None
        """The rate that let the next operator call happen."""
        self.thresholds = (0.0, 0.0)
        """The last gate's threshold as the script has it, and as it was used."""


class Session:
    """Nothing that goes wrong in here may reach the script: it is reported, and the script goes on."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.listeners: list[Callable[[Session], None]] = []
        """Called after each generation of any search."""
        self.toolboxes: WeakSet[Any] = WeakSet()
        """Those whose entries report to it."""
        self.reset()

    def reset(self) -> None:
        """Forget all searches, as a forked process must."""
        self.scene = Scene()
        self.ledger = Ledger()
        self.live: list[Search] = []
        self.faults: list[str] = []
        self._retired: list[SearchOutcome] = []
        self._waiting: list[Search] = []
        self._lock = threading.RLock()

    def batch(
        self, parents: Sequence[Any], variation: str, declare: Callable[[Search], None]
    ) -> Search | None:
        """Return the search for a call of `varAnd` or `varOr`, with a brood open."""
        scene = self.scene
        try:
            if scene.stock is not None:
                population: Sequence[Any] = scene.stock.population
            elif variation == "varAnd" and (selection := latest_selection(scene.selections, parents)):
                population = survivors(selection)
            else:
                population = parents
            search = self._begin(
                population, scene.stock.name if scene.stock else f"a loop around {variation}", declare
            )
        except Exception as error:
            self.fault(error)
            return None
        self._notify()
        return search

    def loose(self, individuals: Sequence[Any]) -> Search | None:
        """Return the search for a gate or an operator in a hand-written loop, with a brood open."""
        search = self.scene.search
        if search is not None and search.loop == HAND_WRITTEN and not self._is_due(search):
            return search
        if not self.ledger.assignments or self.scene.stock is not None or self.faults:
            return None
        try:
            search = self._begin_loose(individuals)
        except Exception as error:
            self.fault(error)
            return None
        if search is not None:
            self._notify()
        return search

    def owner(self, population: Sequence[Any]) -> Search | None:
        """Return the search that most of a population comes from."""
        stock = self.scene.stock
        if stock is not None and stock.search is not None:
            return stock.search
        best, most = None, 1 / 3
        for search in [*filter(None, [self.scene.search]), *reversed(self.live)]:
            share = search.lineage.share(population, search.brood, self.ledger.assignments)
            if share > most:
                best, most = search, share
            if share > 1 / 2:
                break
        return best

    def end_stock(self, stock: Stock, finished: bool) -> None:
        """Observe the last generation of one of DEAP's own loops."""
        if stock.search is not None:
            try:
                with self._lock:
                    self._pay(self._drain())
                    stock.search.settle(stock.population if finished else None)
            except Exception as error:
                self.fault(error)
            self.scene.search = None
            self.scene.selections.clear()
            if finished:
                self._notify()

    def finish(self) -> Outcome:
        """Observe every search's last generation, and return the outcome."""
        try:
            with self._lock:
                self._pay(self._drain())
                for search in self.live:
                    search.settle(None)
        except Exception as error:
            self.fault(error)
        return self.outcome()

    def outcome(self) -> Outcome:
        """Return what has happened so far."""
        searches = [*self._retired, *(search.outcome() for search in self.live)]
        return Outcome(searches, self.ledger.total, asked=not self.request.idle, warnings=list(self.faults))

    def traces(self) -> list[Trace]:
        """Return the trace of each search so far."""
        return [*(search.trace for search in self._retired), *(search.control.trace for search in self.live)]

    def fault(self, error: Exception) -> None:
        """Note that the search could not be followed."""
        if not self.faults:
            self.faults.append(
                "ctrlkit could not follow this search, and left it alone from then on. "
                f"{type(error).__name__}: {error}"
            )

    def _begin_loose(self, individuals: Sequence[Any]) -> Search | None:
        frame, scene = sys._getframe(), self.scene
        # A local search within a loop around varAnd is part of that loop's generation.
        if scene.search is not None and scene.search.loop != HAND_WRITTEN and scene.search.is_running(frame):
            return None
        selection = latest_selection(scene.selections, individuals) if individuals else None
        if selection is None and scene.selections:
            selection = scene.selections[-1]
        population = survivors(selection) if selection else population_in_frames(frame, individuals)
        population = population or [individual for individual in individuals if individual.fitness.wvalues]
        if not population or ((owner := self.owner(population)) is not None and owner.loop != HAND_WRITTEN):
            return None
        search = self._begin(population, HAND_WRITTEN, lambda search: None)
        if search.brood is not None and search.per_child:
            parents = selection.chosen if selection else population
            if len(parents) > 2:
                tokens = [parent.fitness.wvalues for parent in parents]
                if (first := search.draw(tokens)) is not None:
                    for row, token in enumerate(tokens, start=first):
                        search.brood.spare.setdefault(id(token), []).append(row)
        return search

    def _begin(self, population: Sequence[Any], loop: str, declare: Callable[[Search], None]) -> Search:
        scene, frame = self.scene, sys._getframe()
        with self._lock:
            search = self.owner(population) or self._interrupted(loop)
            if search is None:
                search = self._start(population, loop)
            elif self._is_due(search):
                self._pay(self._drain(), search)
            if loop != HAND_WRITTEN and search.loop == HAND_WRITTEN:
                search.loop = loop
            declare(search)
            for selection in scene.selections:
                if len(selection.chosen) > 1 or len(scene.selections) == 1:
                    selection.declare(search)
            if self._is_due(search):
                search.begin(population, frame).stamp = self.ledger.assignments
                self._waiting = [*(other for other in self._waiting if other is not search), search]
            scene.search = search
            scene.selections.clear()
            if scene.stock is not None:
                scene.stock.search = search
            return search

    def _is_due(self, search: Search) -> bool:
        """Return whether a search's generation is over, or none has begun."""
        brood, members = search.brood, search.panel.sizes.population
        if brood is None or brood.stamp != self.ledger.assignments or self.scene.stock is not None:
            return True
        # Where nothing is evaluated, because nothing was varied or invalidated, a generation must still end.
        selections = self.scene.selections
        selected = bool(selections) and 2 * len(selections[-1].chosen) > max(members, 4)
        if brood.touched:
            return brood.slots > (0.9 if selected else 10) * members and not brood.awaits_fitness()
        return brood.slots >= members or (selected and brood.slots > 0)

    def _interrupted(self, loop: str) -> Search | None:
        """Return the running search if its children were evaluated as copies, which hides their descent."""
        search = self.scene.search
        if search is None or search.loop != loop or search.brood is None or not search.brood.children:
            return None
        if any(self.ledger.holds(child.individual.fitness) for child in search.brood.children):
            return None
        unevaluated = search.brood.stamp == self.ledger.assignments
        return search if not unevaluated and search.is_running(sys._getframe()) else None

    def _start(self, population: Sequence[Any], loop: str) -> Search:
        search = Search(self.request, loop, population, sys._getframe())
        founders = len({id(member.fitness.wvalues) for member in population if member.fitness.wvalues})
        self._pay(max(self._drain() - founders, 0))
        search.accounts.spend(founders)
        search.control.trace.run = len(self._retired) + len(self.live)
        self.live.append(search)
        if len(self.live) > _MOST_LIVE:
            oldest = self.live.pop(0)
            oldest.settle(None)
            self._retired.append(oldest.outcome())
        return search

    def _drain(self) -> int:
        """Give each waiting brood its children's evaluations, and return the number of the others."""
        receipts = self.ledger.drain()
        claimed = sum(search.brood.collect(receipts) for search in self._waiting if search.brood)
        # Islands may all be varied before any is evaluated.
        self._waiting = [search for search in self._waiting if search.brood and not search.brood.evaluations]
        return receipts.evaluations - claimed

    def _pay(self, evaluations: int, resumed: Search | None = None) -> None:
        """Charge evaluations of anything but children to the search that was running."""
        search = self.scene.search or resumed
        if search is not None and search.brood is not None:
            search.brood.evaluations += evaluations
        elif search is not None:
            search.accounts.spend(max(evaluations, 0))

    def _notify(self) -> None:
        for listener in self.listeners:
            listener(self)
