"""What a search did beside what the plain script would have done, and the faults that show on the way."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

from ctrlkit.adapters.deap.brood import Brood, Child
from ctrlkit.adapters.deap.outcome import Rate

# A fault is reported once this many children show it, and most of those that could.
_EVIDENCE = 20
_PLAIN_GENES = (int, float, str, bool)


class Accounts:
    """Sums over all the generations of one search."""

    def __init__(self) -> None:
        self.evaluations = 0
        self.plain_evaluations = 0.0
        self.children = 0
        self.chances: Counter[str] = Counter()
        self.asked: dict[str, float] = {}
        self.fired: Counter[str] = Counter()
        self.shared_draws: dict[str, str] = {}
        """For a rate in an `elif` on the same draw, the rate of the `if`, which alone sees every draw."""
        self._changing: set[str] = set()
        self._calls: Counter[str] = Counter()
        self._touched: Counter[str] = Counter()
        self._stale: Counter[str] = Counter()
        self._copied: Counter[str] = Counter()
        self._dropped: Counter[str] = Counter()
        self._not_a_number = 0
        self._evaluates_all = False

    def spend(self, evaluations: int) -> None:
        """Add evaluations that no rate decides, such as the first population's."""
        self.evaluations += evaluations
        self.plain_evaluations += evaluations

    def close(
        self, brood: Brood, varied: list[Child], script: Mapping[str, float], exclusive: bool | None
    ) -> None:
        """Add a finished brood. `script` has the rates that the script itself asked for."""
        self.evaluations += brood.evaluations
        self.children += len(varied)
        self.chances.update(brood.chances)
        for name, total in brood.asked.items():
            self.asked[name] = self.asked.get(name, 0.0) + total
        used = {
            name: total / brood.chances[name] for name, total in brood.asked.items() if brood.chances[name]
        }
        if len(varied) < brood.slots:
            self._evaluates_all = brood.evaluations >= brood.slots
        shift = 0.0
        own = {name: script.get(name, rate) for name, rate in used.items()}
        if not self._evaluates_all and not all(math.isclose(own[name], used[name]) for name in used):
            evaluated, expected = (
                min(len(varied), brood.evaluations),
                brood.slots * _varied_share(own, exclusive),
            )
            if exclusive is None and (share := _varied_share(used, exclusive)) > 0.05:
                expected = evaluated * _varied_share(own, exclusive) / share
            shift = expected - evaluated
        self.plain_evaluations += (brood.evaluations + shift) * brood.growth
        self._not_a_number += sum(1 for child in varied if child.result and math.isnan(sum(child.result)))
        if self.children - len(varied) < 50 * _EVIDENCE:
            self._examine(varied)

    def rates(self) -> dict[str, Rate]:
        """Return each rate's mean value beside the one measured."""
        return {
            name: Rate(
                self.asked[name] / chances, self.fired[name] / self.chances[self.shared_draws.get(name, name)]
            )
            for name, chances in self.chances.items()
            if chances
        }

    def doubts(self, operator: str) -> bool:
        """Return whether an operator has yet to be seen changing a genome, and is still worth watching."""
        return operator not in self._changing and self._calls[operator] < 10 * _EVIDENCE

    def compare(self, operator: str, before: object, after: object) -> None:
        """Note whether a call changed its genomes, given their fingerprints."""
        self._calls[operator] += 1
        if before is None or before != after:
            self._changing.add(operator)

    def warnings(self) -> list[str]:
        """Return a sentence for each fault in the script that was seen."""
        found = []
        for operator, calls in self._calls.items():
            if operator not in self._changing and calls >= _EVIDENCE:
                found.append(f"{operator} never changed a genome in its first {calls:,} calls.")
        for operator, touched in self._touched.items():
            if self._dropped[operator] >= max(_EVIDENCE, 0.9 * self._copied[operator]):
                found.append(
                    f"{operator} returns new individuals, but the loop throws them away. Assign its result."
                )
            elif self._stale[operator] >= max(_EVIDENCE, touched / 10):
                found.append(
                    f"Fitness is not invalidated after {operator}, so children keep their parents' values. "
                    "Add `del child.fitness.values`."
                )
        if self._not_a_number:
            found.append(
                f"{self._not_a_number:,} evaluations gave NaN, which DEAP takes for a valid fitness."
            )
        return found

    def _examine(self, varied: list[Child]) -> None:
        for child in varied:
            for operator in filter(None, (child.crossed, child.mutated)):
                self._touched[operator] += 1
                if child.original is child.individual:
                    self._stale[operator] += (
                        bool(child.parent) and child.individual.fitness.wvalues is child.parent
                    )
            if child.original is not child.individual:
                operator = child.mutated or child.crossed or ""
                self._copied[operator] += 1
                self._dropped[operator] += (
                    bool(child.result) and child.original.fitness.wvalues is child.result
                )


def fingerprint(genomes: Any) -> object:
    """Return something that equals an earlier result only if no genome changed. None is unknown."""
    prints = []
    for genome in genomes:
        try:
            genes = genome.tolist() if hasattr(genome, "tolist") else list(genome)
        except TypeError:
            return None
        if isinstance(genome, Mapping) or not all(
            isinstance(gene, _PLAIN_GENES) or hasattr(gene, "arity") for gene in genes
        ):
            return None
        prints.append([gene if isinstance(gene, _PLAIN_GENES) else id(gene) for gene in genes])
    return prints


def _varied_share(rates: Mapping[str, float], exclusive: bool | None) -> float:
    if exclusive is False:
        return 1 - math.prod(1 - rate for rate in rates.values())
    return sum(rates.values())
