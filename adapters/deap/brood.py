"""`Brood`: the children of one generation, from their parents to their fitness."""

from collections.abc import Sequence
from typing import Any

from ctrlkit.adapters.deap.ledger import Receipts, Token
from ctrlkit.core.trials import Trials


class Child:
    """One individual in the making."""

    __slots__ = ("crossed", "gate", "individual", "mutated", "original", "other", "parent", "result", "row")

    def __init__(self, individual: Any, parent: Token, row: int | None) -> None:
        self.individual = self.original = individual
        self.parent = self.other = parent
        self.row = row
        """Its place among the brood's trials."""
        self.crossed: str | None = None
        self.mutated: str | None = None
        """The operators that touched it."""
        self.gate: str | None = None
        """The last rate that decided on it."""
        self.result: Token = ()


class Brood:
    """The children that are bred between two observations of a search, and the values drawn for them."""

    def __init__(self) -> None:
        self.children: list[Child] = []
        self.by_id: dict[int, Child] = {}
        """The children of a loop that shows them one at a time, by the `id` of each individual."""
        self.trials: Trials | None = None
        self.own: dict[str, list[Any]] = {}
        """The values of the parameters that are set child by child."""
        self.spare: dict[int, list[int]] = {}
        """Rows that are drawn and not yet taken, by the `id` of the parent's token."""
        self.chances: dict[str, int] = {}
        """For each rate, how often it was consulted."""
        self.asked: dict[str, float] = {}
        """For each rate, the sum of the values that it had then."""
        self.slots = 0
        """The children that the loop made room for, varied or not."""
        self.growth = 1.0
        """The script's own number of children as a share of that."""
        self.stamp = -1
        """The number of fitness assignments in the whole run when a child was last touched."""
        self.evaluations = 0
        self.touched = False
        """Whether any operator has run."""

    def deal(self, trials: Trials, names: Sequence[str]) -> int:
        """Add drawn values, and return the row of the first."""
        first = 0 if self.trials is None else len(self.trials)
        self.trials = trials if self.trials is None else self.trials + trials
        self.own = {name: column.tolist() for name in names if (column := self.trials.own(name)) is not None}
        return first

    def consulted(self, name: str, total: float, times: int = 1) -> None:
        """Note that a rate decided on `times` children or pairs, with values that add up to `total`."""
        self.chances[name] = self.chances.get(name, 0) + times
        self.asked[name] = self.asked.get(name, 0.0) + total

    def collect(self, receipts: Receipts) -> int:
        """Take the children's fitness from the receipts, and return how many were there."""
        first, found = receipts.first, 0
        for child in self.children:
            entry = first.get(id(child.individual.fitness))
            if entry is None and child.original is not child.individual:
                entry = first.get(id(child.original.fitness))
            if entry is not None and not child.result:
                child.result = entry[1]
                found += 1
        self.evaluations += found
        return found

    def awaits_fitness(self) -> bool:
        """Return whether any child has no valid fitness."""
        return not all(child.individual.fitness.wvalues for child in reversed(self.children))

    def varied(self) -> list[Child]:
        """Return the children that an operator touched."""
        return [child for child in self.children if child.crossed or child.mutated]
