"""`Lineage`: which individuals belong to a search, and which trials each of them carries."""

from collections.abc import Sequence
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.adapters.deap.brood import Brood, Child
from ctrlkit.adapters.deap.ledger import Token
from ctrlkit.core.host_control import HostControl
from ctrlkit.core.trials import Trials

# This many members, evenly spaced, decide which search a population belongs to.
_VOTERS = 15


class Lineage:
    """Follows a search's members by the identity of their tokens. Nothing is stored on an individual."""

    def __init__(self, control: HostControl, weights: Sequence[float]) -> None:
        self.members: list[Any] = []
        self.tokens: list[Token] = []
        self.trials: Trials | None = None
        """A set of values for each member, where some controller works child by child."""
        self.unjudged = {"mu", "lambda_"}
        """The parameters that touch every child alike: these, and those of selection."""
        self._control = control
        self._weights = np.array([weight or 1 for weight in weights], dtype=float)
        self._rows: dict[int, int] = {}
        self._known: tuple[int, set[int]] = (-1, set())

    def fitness(self, tokens: Sequence[Token]) -> NDArray[np.float64]:
        """Return tokens as fitness values in the user's own sign, a row each."""
        flat = np.fromiter(chain.from_iterable(tokens), dtype=float, count=len(tokens) * len(self._weights))
        values: NDArray[np.float64] = flat.reshape(len(tokens), len(self._weights)) / self._weights
        return values

    def known(self, brood: Brood | None, stamp: int) -> set[int]:
        """Return the `id` of every member's and child's token. `stamp` changes with any fitness."""
        if self._known[0] != stamp:
            known = {id(child.individual.fitness.wvalues) for child in brood.children} if brood else set()
            known.update(map(id, self.tokens), [id(member.fitness.wvalues) for member in self.members])
            known.discard(id(()))
            self._known = stamp, known
        return self._known[1]

    def share(self, population: Sequence[Any], brood: Brood | None, stamp: int) -> float:
        """Return the share of a population that comes from this search."""
        known = self.known(brood, stamp)
        voters = population[:: max(len(population) // _VOTERS, 1)]
        votes = sum(id(voter.fitness.wvalues) in known for voter in voters)
        if not votes and brood is not None:
            unevaluated = {id(child.individual) for child in brood.children}
            votes = sum(id(voter) in unevaluated for voter in voters)
        return votes / len(voters)

    def draw(self, brood: Brood, *parents: Sequence[Token]) -> int:
        """Draw values for children of these parents, and return the row of the first in the brood."""
        inherit = None if self.trials is None else [self.trials[self._find(tokens)] for tokens in parents]
        return brood.deal(self._control.draw(len(parents[0]), inherit), self._control.controlled)

    def renew(self, population: Sequence[Any], brood: Brood | None) -> None:
        """Credit a brood, and make the evaluated individuals of `population` the members."""
        trials = self.trials
        if brood is not None and brood.trials is not None and self._control.per_child:
            trials = self._bequeath(brood, brood.trials)
        self.members = [individual for individual in population if individual.fitness.wvalues]
        self.tokens = [individual.fitness.wvalues for individual in self.members]
        self._known = (-1, set())
        self.trials = None if trials is None or not self.tokens else trials[self._find(self.tokens)]
        self._number_members()

    def restart(self) -> None:
        """Give every member starting values, before the first generation."""
        self.trials = (
            self._control.draw(len(self.tokens)) if self._control.per_child and self.tokens else None
        )
        self._number_members()

    def _number_members(self) -> None:
        self._rows = {} if self.trials is None else dict(zip(map(id, self.tokens), count()))

    def _bequeath(self, brood: Brood, drawn: Trials) -> Trials:
        """Return the trials of members and children together, and note each one's row."""
        touched = [child for child in brood.varied() if child.row is not None]
        judged = [child for child in touched if child.result and child.parent and child.other]
        pool = drawn
        if judged:
            pool += self._credit(judged, drawn[[child.row for child in judged]])
        elif not touched:
            self._control.credit(drawn[:0], (), ())
        rows = {
            id(child.individual.fitness.wvalues): child.row
            for child in brood.children
            if child.row is not None
        }
        for row, child in enumerate(judged, start=len(drawn)):
            rows[id(child.individual.fitness.wvalues)] = rows[id(child.result)] = row
        if self.trials is not None:
            # A copy that no operator touched is still its parent.
            for row, (member, token) in enumerate(
                zip(self.members, self.tokens, strict=True), start=len(pool)
            ):
                rows[id(token)] = row
                rows.setdefault(id(member.fitness.wvalues), row)
            pool += self.trials
        self._rows = rows
        return pool

    def _credit(self, children: list[Child], trials: Trials) -> Trials:
        applied = {}
        for name in self._control.parameters:
            alias = name.partition(".")[0]
            if name.startswith("cxpb"):
                applied[name] = np.array([child.crossed is not None for child in children])
            elif name.startswith("mutpb"):
                applied[name] = np.array([child.mutated is not None for child in children])
            elif name in self._control.controlled and name not in self.unjudged:
                applied[name] = np.array([alias in (child.crossed, child.mutated) for child in children])
        firsts = self.fitness([child.parent for child in children])
        seconds = self.fitness([child.other for child in children])
        results = self.fitness([child.result for child in children])
        return self._control.credit(trials, np.stack([firsts, seconds], axis=1), results, applied)

    def _find(self, tokens: Sequence[Token]) -> list[int]:
        # A newcomer, such as a migrant, takes after some member.
        rows, known = self._rows, list(self._rows.values()) or [0]
        return [rows.get(id(token), known[position % len(known)]) for position, token in enumerate(tokens)]
