"""Warnings about a rule file that loads, but probably does not do what its author meant."""

import math
from collections.abc import Hashable, Iterator
from difflib import get_close_matches

import numpy as np

from ctrlkit.core.state import SIGNALS
from ctrlkit.core.text_file import Remark
from ctrlkit.fuzzy.inference import FAINT, Base
from ctrlkit.fuzzy.language import Conclusion, Condition, Is, Rule, statements
from ctrlkit.fuzzy.system import BEST_VALUE, VALUE, RuleSystem
from ctrlkit.fuzzy.terms import Array, Variable, fold

Finding = tuple[tuple[int, int], str]

# The search for gaps evaluates at most this many parts of conditions a base, and this many at once.
_EFFORT = 2 * 10**8
_AT_ONCE = 10**6
_MOST_POINTS = 100_000


def find_warnings(system: RuleSystem) -> list[Remark]:
    """Return all warnings, in the order of their lines."""
    found = [*_unused(system), *_doubtful_inputs(system)]
    for name, base in system.compiled.items():
        found += [*_repeated(system, base), *_coverage(system, name, base)]
    return sorted({Remark(system.source, *place, message) for place, message in found})


def _unused(system: RuleSystem) -> Iterator[Finding]:
    rules = [rule for base in system.compiled.values() for rule in base.rules]
    read = {tuple(statement) for rule in rules for statement in statements(rule.condition)}
    written = {(conclusion.output, conclusion.term) for rule in rules for conclusion in rule.conclusions}
    for kind, variables, used in (("input", system.inputs, read), ("output", system.outputs, written)):
        for index, variable in enumerate(variables.values()):
            if system.bases and kind == "input" and fold(variable.name) == VALUE:
                continue  # Its terms choose the base.
            idle = [term for position, term in enumerate(variable.terms) if (index, position) not in used]
            if len(idle) == len(variable.terms):
                yield variable.place, f"The {kind} {variable.name!r} is unused: no rule names it."
                continue
            for term in idle:
                yield term.place, f"The term {term.name!r} of {variable.name!r} is unused: no rule names it."


def _doubtful_inputs(system: RuleSystem) -> Iterator[Finding]:
    known = [*SIGNALS, VALUE, BEST_VALUE, *map(fold, system.outputs)]
    for variable in system.inputs.values():
        name = fold(variable.name)
        if name not in known and (near := get_close_matches(name, SIGNALS, n=1, cutoff=0.8)):
            yield variable.place, f"{variable.name!r} is no built-in signal. Did you mean {near[0]!r}?"
        if variable.normalize or (variable.low, variable.high) != (0, 1):
            continue
        if name == "stagnation":
            yield variable.place, "'stagnation' counts generations, and is clipped to 0..1. Give it a range."
        elif name == "improvement":
            remedy = "Add 'normalize: recent-max', or give it a range."
            yield variable.place, f"'improvement' is in units of fitness, and is clipped to 0..1. {remedy}"


def _canonical(condition: Condition) -> Hashable:
    """Return what two conditions share if they differ only in order and parentheses."""
    if isinstance(condition, Is):
        return condition
    if condition.operator not in ("and", "or"):
        return condition.operator, _canonical(condition.operands[0])
    operands, pending = set(), list(condition.operands)
    while pending:
        operand = pending.pop()
        if not isinstance(operand, Is) and operand.operator == condition.operator:
            pending += operand.operands
        else:
            operands.add(_canonical(operand))
    return condition.operator, frozenset(operands)


def _repeated(system: RuleSystem, base: Base) -> Iterator[Finding]:
    outputs = list(system.outputs.values())
    earlier: dict[tuple[Hashable, int], dict[Conclusion, Rule]] = {}
    for rule in base.rules:
        condition = _canonical(rule.condition)
        for conclusion in rule.conclusions:
            seen = earlier.setdefault((condition, conclusion.output), {})
            output = outputs[conclusion.output]
            if conclusion in seen:
                line = seen[conclusion].place[0]
                yield (
                    rule.place,
                    f"This rule duplicates the one on line {line} for {output.name!r}. Remove one.",
                )
            elif seen:
                other, first = next(iter(seen.items()))
                says = " ".join([*reversed(other.hedges), output.terms[other.term].name])
                cause = f"under the same condition, {output.name} is {says} there"
                yield rule.place, f"This rule contradicts the one on line {first.place[0]}: {cause}."
            seen.setdefault(conclusion, rule)


def _candidates(variable: Variable, between: bool) -> Array:
    """Return the positions at which some term starts, peaks or ends, and perhaps one between each two."""
    marks = [mark for term in variable.terms for mark in term.landmarks]
    positions: Array = np.unique(np.clip([*variable.span, *marks], *variable.span))
    return np.union1d(positions, (positions[1:] + positions[:-1]) / 2) if between else positions


def _points(system: RuleSystem, most: int) -> tuple[Array, bool]:
    """Return points of the input space, a column each, and whether every combination is among them."""
    sampled: list[Array] = []
    for between in (True, False):
        axes = [
            _candidates(variable, between) if name in system.used_inputs else np.array(variable.span[:1])
            for name, variable in system.inputs.items()
        ]
        count = math.prod(len(axis) for axis in axes)
        if count <= most:
            remaining, rows = np.arange(count), []
            for axis in axes:
                remaining, indices = np.divmod(remaining, len(axis))
                rows.append(axis[indices])
            return np.hstack([np.array(rows), *sampled]), between
        generator = np.random.default_rng(0)
        sampled.append(np.array([generator.choice(axis, most // 2) for axis in axes]))
    return np.hstack(sampled), False


def _coverage(system: RuleSystem, name: str | None, base: Base) -> Iterator[Finding]:
    if not base.rules:
        value = system.input(VALUE)[1]
        yield value.terms[value.term_index[fold(str(name))]].place, f"The base {name!r} has no rules."
        return
    size = base.conditions.size + len(base.rules)
    most = min(_MOST_POINTS, _EFFORT // size // len(system.compiled), 10 * _AT_ONCE // len(system.inputs))
    points, complete = _points(system, max(most, 2))
    gaps: dict[int, list[Array]] = {output: [] for output in base.defuzzifiers}
    fired = np.zeros(len(base.rules), dtype=bool)
    for chunk in np.array_split(points, min(points.shape[1], points.shape[1] * size // _AT_ONCE + 1), axis=1):
        active = base.conditions.strengths(system.fuzzifier(chunk)) > 0
        fired |= active.any(axis=1)
        for output, defuzzifier in base.defuzzifiers.items():
            gaps[output].append(chunk[:, ~active[defuzzifier.rules].any(axis=0)])
    where = f" of base {name!r}" if name else ""
    for index, variable in enumerate(system.outputs.values()):
        if index in gaps and (silent := np.hstack(gaps[index])).size:
            example = _describe(system, silent[:, silent.shape[1] // 2])
            remedy = "The parameter stays as it is there; add a rule if it should move."
            yield (
                variable.place,
                f"No rule{where} fires for {variable.name!r} at, for example, {example}. {remedy}",
            )
    for rule, has_fired in zip(base.rules, fired, strict=True):
        if rule.weight < FAINT:
            yield rule.place, "This rule never fires: its weight is 0."
        # Under Łukasiewicz's t-norm, firing depends on more than which terms are above zero.
        elif not has_fired and complete and system.tnorm != "lukasiewicz":
            yield rule.place, "This rule never fires: its condition holds nowhere in the inputs' ranges."


def _describe(system: RuleSystem, point: Array) -> str:
    """Return a point as `rules eval` takes it, with digits enough to land on a gap of no width."""
    values = zip(system.inputs.values(), point.tolist(), strict=True)
    return " ".join(
        f"{each.name}={each.from_axis(x):.12g}" for each, x in values if each.name in system.used_inputs
    )
