"""`Roster`: a script's searches, which of them a population belongs to, and whose each evaluation is."""

import sys
from collections.abc import Sequence
from typing import Any

from ctrlkit.adapters.deap.ledger import Ledger
from ctrlkit.adapters.deap.outcome import SearchOutcome
from ctrlkit.adapters.deap.populations import token_ids
from ctrlkit.adapters.deap.search import Search
from ctrlkit.core.trace import Trace

# Searches older than this many are taken to be over, and their populations are let go.
_MOST_LIVE = 128


class Roster:
    """Tells repeats, chunks and islands apart by descent. `current` is always a thread's latest search."""

    def __init__(self, ledger: Ledger) -> None:
        self.live: list[Search] = []
        self.waiting: list[Search] = []
        """Those whose children are yet to be evaluated."""
        self._ledger = ledger
        self._retired: list[SearchOutcome] = []

    def owner(self, population: Sequence[Any], current: Search | None) -> Search | None:
        """Return the search that most of a population comes from."""
        best, most = None, 1 / 3
        for search in [*filter(None, [current]), *reversed(self.live)]:
            share = search.lineage.share(population, search.brood, self._ledger.assignments)
            if share > most:
                best, most = search, share
            if share > 1 / 2:
                break
        return best

    def lost_its_children(self, search: Search) -> bool:
        """Return whether a running search's children were evaluated as copies, which hides their descent."""
        brood, ledger = search.brood, self._ledger
        if brood is None or not brood.children or brood.evaluations:
            return False
        if any(ledger.holds(child.individual.fitness) for child in brood.children):
            return False
        # With no assignment at all in this process, the copies come from a pool.
        evaluated = brood.stamp != ledger.assignments or not ledger.assignments
        return evaluated and search.is_running(sys._getframe())

    def enrol(self, search: Search, population: Sequence[Any], current: Search | None) -> None:
        """Add a new search, and charge it with its first population."""
        founders = len(token_ids(population))
        self.charge(current, exempt=founders)
        search.accounts.spend(founders)
        search.trace.run = len(self._retired) + len(self.live)
        self.live.append(search)
        if len(self.live) > _MOST_LIVE:
            oldest = self.live.pop(0)
            oldest.settle(None)
            self._retired.append(oldest.outcome())

    def charge(self, current: Search | None, exempt: int | None = None) -> None:
        """Give each waiting brood its children's evaluations, and `current` all others but `exempt`."""
        receipts = self._ledger.drain()
        rest = receipts.evaluations - sum(one.brood.collect(receipts) for one in self.waiting if one.brood)
        rest = rest if exempt is None else max(rest - exempt, 0)
        # Islands may all be varied before any is evaluated.
        self.waiting = [search for search in self.waiting if search.brood and not search.brood.evaluations]
        if current is not None and current.brood is not None:
            current.brood.evaluations += rest
        elif current is not None:
            current.accounts.spend(max(rest, 0))

    def begin(self, search: Search, population: Sequence[Any]) -> None:
        """Start a search's next generation."""
        search.begin(population, sys._getframe(), self._ledger.assignments)
        self.waiting = [*(other for other in self.waiting if other is not search), search][-_MOST_LIVE:]

    def outcomes(self) -> list[SearchOutcome]:
        """Return what has happened in each search so far."""
        return [*self._retired, *(search.outcome() for search in self.live)]

    def traces(self) -> list[Trace]:
        """Return the trace of each search so far."""
        return [*(search.trace for search in self._retired), *(search.trace for search in self.live)]
