"""Rules compiled to arrays: an inference is a few numpy calls, however many rules there are."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ctrlkit.fuzzy.language import Conclusion, Condition, Is, Rule
from ctrlkit.fuzzy.terms import Array, Fuzzifier, Variable

# A rule weaker than this has not fired: rounding alone gives such strengths at a term's foot.
FAINT = 1e-9

_CELLS = 200
_FINE_CELLS = 2000
_CELLS_A_TERM = 20


def _complement(degree: Any) -> Any:
    return 1.0 - degree


def _probabilistic_sum(a: Any, b: Any) -> Any:
    return a + b - a * b


def _bounded_difference(a: Any, b: Any) -> Any:
    return np.maximum(a + b - 1.0, 0.0)


def _bounded_sum(a: Any, b: Any) -> Any:
    return np.minimum(a + b, 1.0)


HEDGE_FUNCTIONS: dict[str, Callable[..., Any]] = {"not": _complement, "very": np.square, "somewhat": np.sqrt}
# Each t-norm is `and`, and its dual is `or`.
TNORMS: dict[str, dict[str, Any]] = {
    "min": {"and": np.minimum, "or": np.maximum},
    "product": {"and": np.multiply, "or": _probabilistic_sum},
    "lukasiewicz": {"and": _bounded_difference, "or": _bounded_sum},
}


class Conditions:
    """The conditions of a list of rules, as a circuit that is evaluated a layer at a time."""

    def __init__(self, rules: Sequence[Rule], fuzzifier: Fuzzifier, tnorm: str) -> None:
        terms = fuzzifier.size
        gates = _Gates(fuzzifier)
        roots = [gates.add(rule.condition) for rule in rules]
        ordered = sorted(gates.numbers.items(), key=lambda item: (gates.depths[item[1]], item[0][0]))
        rows = {number: terms + row for row, (_, number) in enumerate(ordered)}
        functions = HEDGE_FUNCTIONS | TNORMS[tnorm]
        self.size = terms + len(ordered)
        self._layers = []
        for (_, operator), group in groupby(ordered, lambda item: (gates.depths[item[1]], item[0][0])):
            layer = list(group)
            operands = np.array([[rows.get(number, number) for number in gate[1]] for gate, _ in layer])
            first = rows[layer[0][1]]
            self._layers.append(
                (slice(first, first + len(layer)), functions[operator], list(operands.T.copy()))
            )
        self._roots = np.array([rows.get(root, root) for root in roots], dtype=int)
        self._weights = np.array([rule.weight for rule in rules])

    def strengths(self, degrees: Array) -> Array:
        """Map the terms' degrees to the rules' strengths. A second dimension holds several points."""
        wires = np.empty((self.size, *degrees.shape[1:]))
        wires[: len(degrees)] = degrees
        for rows, function, operands in self._layers:
            wires[rows] = function(*[wires[operand] for operand in operands])
        strengths: Array = (wires[self._roots].T * self._weights).T
        strengths[strengths < FAINT] = 0.0
        return strengths


class _Gates:
    """Numbers every distinct part of the conditions, after the terms."""

    def __init__(self, fuzzifier: Fuzzifier) -> None:
        self.fuzzifier = fuzzifier
        self.numbers: dict[tuple[str, tuple[int, ...]], int] = {}
        self.depths: dict[int, int] = {}

    def add(self, condition: Condition) -> int:
        if isinstance(condition, Is):
            return int(self.fuzzifier.offsets[condition.input]) + condition.term
        return self._gate(condition.operator, [self.add(operand) for operand in condition.operands])

    def _gate(self, operator: str, operands: list[int]) -> int:
        if len(operands) > 2:
            # Halving keeps a long chain of `and` to few layers.
            halves = operands[: len(operands) // 2], operands[len(operands) // 2 :]
            operands = [half[0] if len(half) == 1 else self._gate(operator, half) for half in halves]
        number = self.numbers.setdefault((operator, tuple(operands)), self.fuzzifier.size + len(self.numbers))
        self.depths[number] = 1 + max(self.depths.get(operand, 0) for operand in operands)
        return number


def sample_positions(output: Variable) -> Array:
    """Return where an output's sets are sampled: at 200 midpoints, or more if the terms are narrow."""
    low, high = output.span
    if output.defuzzifier in ("mom", "som", "lom"):
        # The top of a set is often one point, which has to be among the samples.
        peaks = np.clip([term.peak for term in output.terms], low, high)
        return np.union1d(np.linspace(low, high, _FINE_CELLS + 1), peaks)
    narrowest = min(max(term.landmarks) - min(term.landmarks) for term in output.terms)
    needed = _CELLS_A_TERM * (high - low) / max(narrowest, (high - low) / _FINE_CELLS)
    cells = _FINE_CELLS if output.defuzzifier == "bisector" else int(np.clip(needed, _CELLS, _FINE_CELLS))
    return low + (np.arange(cells) + 0.5) * (high - low) / cells


def conclusion_set(output: Variable, conclusion: Conclusion, positions: Array) -> Array:
    """Return the degrees of a conclusion's term, with its hedges."""
    degrees = output.terms[conclusion.term].degree(positions)
    for hedge in conclusion.hedges:
        degrees = HEDGE_FUNCTIONS[hedge](degrees)
    return degrees


class Mamdani:
    """Cuts each rule's set at its strength (min), joins the sets (max), and defuzzifies the union."""

    def __init__(self, output: Variable, concluded: Sequence[tuple[Conclusion, int]]) -> None:
        by_conclusion = defaultdict(list)
        for conclusion, rule in concluded:
            by_conclusion[conclusion].append(rule)
        self._defuzzifier = output.defuzzifier
        self._positions = sample_positions(output)
        self._sets = np.array([conclusion_set(output, each, self._positions) for each in by_conclusion])
        self._starts = np.cumsum([0, *map(len, by_conclusion.values())])[:-1]
        self.rules = np.concatenate(list(by_conclusion.values()))

    def __call__(self, strengths: Array) -> float | None:
        cuts = np.maximum.reduceat(strengths[self.rules], self._starts)
        union = np.maximum.reduce(np.minimum(self._sets, cuts[:, None]))
        area = float(np.add.reduce(union))
        if area == 0:
            return None
        if self._defuzzifier == "centroid":
            return float(union.dot(self._positions)) / area
        if self._defuzzifier == "bisector":
            return float(self._positions[np.searchsorted(np.cumsum(union), area / 2)])
        top = self._positions[union >= union.max() * (1 - FAINT)]
        return float(
            top[0] if self._defuzzifier == "som" else top[-1] if self._defuzzifier == "lom" else top.mean()
        )


class Tsk:
    """Zero-order Takagi-Sugeno-Kang: the mean of the rules' constants, weighted by their strengths."""

    def __init__(self, output: Variable, concluded: Sequence[tuple[Conclusion, int]]) -> None:
        self._constants = np.clip([output.terms[each.term].peak for each, _ in concluded], *output.span)
        self.rules = np.array([rule for _, rule in concluded])

    def __call__(self, strengths: Array) -> float | None:
        weights = strengths[self.rules]
        total = float(np.add.reduce(weights))
        return float(weights.dot(self._constants)) / total if total else None


class Base:
    """A list of rules, ready to be run."""

    def __init__(
        self,
        rules: Sequence[Rule],
        outputs: Sequence[Variable],
        fuzzifier: Fuzzifier,
        inference: str,
        tnorm: str,
    ) -> None:
        concluded = defaultdict(list)
        for index, rule in enumerate(rules):
            for conclusion in rule.conclusions:
                concluded[conclusion.output].append((conclusion, index))
        method = Mamdani if inference == "mamdani" else Tsk
        self.rules = tuple(rules)
        self.conditions = Conditions(rules, fuzzifier, tnorm)
        self.defuzzifiers: dict[int, Mamdani | Tsk] = {
            output: method(outputs[output], pairs) for output, pairs in sorted(concluded.items())
        }
