"""Counts what a rule system did in a run, and tells it."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ctrlkit.fuzzy.language import Rule
from ctrlkit.fuzzy.system import RuleSystem
from ctrlkit.fuzzy.terms import Array

_MOST_QUOTED = 3
_MOST_LINES = 12


class Tally:
    """The decisions made with one rule system. Its size does not grow with the run."""

    def __init__(self, system: RuleSystem) -> None:
        self._system = system
        self._strengths = {name: np.zeros(len(base.rules)) for name, base in system.compiled.items()}
        self._bases: Counter[str | None] = Counter()
        self._extremes: dict[str, tuple[float, float]] = {}
        self.decisions = 0
        self.silent: Counter[str] = Counter()
        self.clipped: Counter[str] = Counter()
        self.unreadable: Counter[str] = Counter()

    def record(self, inputs: Mapping[str, float], base: str | None, strengths: Array) -> None:
        """Count a decision."""
        self.decisions += 1
        self._bases[base] += 1
        self._strengths[base] += strengths
        for name, value in inputs.items():
            least, most = self._extremes.get(name, (math.inf, -math.inf))
            self._extremes[name] = min(least, value), max(most, value)

    def sentences(self) -> Iterator[str]:
        """Say which bases and rules acted most, which never, and where the parameter did not follow."""
        if not self.decisions:
            return
        if self._system.bases:
            used = ", ".join(
                f"{name} {count / self.decisions:.0%}" for name, count in self._bases.most_common()
            )
            unused = ", ".join(name for name in self._system.bases if name not in self._bases)
            yield f"Bases in force: {used}." + (f" Never: {unused}." if unused else "")
        rules = [
            (strength, rule)
            for name in self._bases
            for strength, rule in zip(
                self._strengths[name].tolist(), self._system.compiled[name].rules, strict=True
            )
        ]
        total = sum(strength for strength, _ in rules)
        for strength, rule in sorted(rules, key=lambda pair: -pair[0])[:_MOST_QUOTED]:
            if strength:
                yield f"{strength / total:.0%} of all firing: line {rule.place[0]}, {rule.text}."
        yield from self._never_fired(
            sorted((rule for strength, rule in rules if not strength), key=lambda r: r.place)
        )
        for name, count in self.silent.items():
            yield f"No rule fired for {name} in {count} of {self.decisions} decisions, so it stayed."
        for name, count in self.clipped.items():
            yield f"The rules asked for {name} outside its range in {count} of {self.decisions} decisions."

    def _never_fired(self, rules: list[Rule]) -> Iterator[str]:
        if not rules:
            return
        if len(rules) <= _MOST_QUOTED:
            yield from (f"Never fired: line {rule.place[0]}, {rule.text}." for rule in rules)
        else:
            among = " of the bases in force" if self._system.bases else ""
            lines = _spans(rule.place[0] for rule in rules)
            yield f"Never fired: {len(rules)} rules{among}, on lines {lines}."
        # The usual reason is that an input never came near a term.
        seen = ", ".join(f"{name} {least:.3g}..{most:.3g}" for name, (least, most) in self._extremes.items())
        yield f"The inputs ranged over {seen}."


def _spans(lines: Iterable[int]) -> str:
    spans: list[list[int]] = []
    for line in lines:
        if spans and line <= spans[-1][1] + 1:
            spans[-1][1] = line
        else:
            spans.append([line, line])
    words = [str(first) if first == last else f"{first}-{last}" for first, last in spans]
    return ", ".join(words[:_MOST_LINES]) + (" and more" if len(words) > _MOST_LINES else "")
