"""Exchange with scikit-fuzzy's `ControlSystem`, in both directions."""

import io
import operator
import re
from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.fuzzy.inference import HEDGE_FUNCTIONS, TNORMS
from ctrlkit.fuzzy.language import KEYWORDS, Condition, Is
from ctrlkit.fuzzy.loading import parse_rules
from ctrlkit.fuzzy.system import RuleSystem
from ctrlkit.fuzzy.terms import Array, Variable, fold

_UNIVERSE_POINTS = 1001


def to_skfuzzy(system: RuleSystem, base: str | None = None) -> Any:
    """Return a `ControlSystem` that infers what `system.infer` does."""
    from skfuzzy import control

    if system.inference != "mamdani":
        raise CtrlkitError("scikit-fuzzy has Mamdani inference only. Remove 'inference: tsk' to export.")
    for output in system.outputs.values():
        if output.log:
            raise CtrlkitError(
                f"scikit-fuzzy has no log outputs. Remove 'log' from {output.name!r} to export."
            )
    inputs = [_Exported(each, control.Antecedent) for each in system.inputs.values()]
    outputs = [_Exported(each, control.Consequent) for each in system.outputs.values()]
    for exported in outputs:
        exported.peer.defuzzify_method = exported.variable.defuzzifier
    functions = {"and_func": TNORMS[system.tnorm]["and"], "or_func": TNORMS[system.tnorm]["or"]}
    rules = []
    for rule in system.base(base).rules:
        conclusions = [
            outputs[each.output].term(each.term, each.hedges) % rule.weight for each in rule.conclusions
        ]
        antecedent = _export_condition(rule.condition, (), inputs, system.tnorm)
        rules.append(control.Rule(antecedent, conclusions, **functions))
    return control.ControlSystem(rules)


class _Exported:
    """A variable, sampled for scikit-fuzzy. That has no hedges, so a hedged term becomes a new one."""

    def __init__(self, variable: Variable, kind: Any) -> None:
        low, high = variable.span
        marks = [mark for term in variable.terms for mark in term.landmarks]
        # A vertical edge needs a sample on either side.
        margin = (high - low) * 1e-9
        corners = [term.corners for term in variable.terms if term.corners]
        marks += [start - margin for start, left, _, _ in corners if start == left]
        marks += [end + margin for _, _, right, end in corners if right == end]
        evenly = np.linspace(low, high, _UNIVERSE_POINTS)
        self.variable = variable
        self.positions = np.union1d(evenly, np.clip(marks, low, high))
        self.peer = kind(variable.from_axis(self.positions), variable.name)
        for index in range(len(variable.terms)):
            self.term(index, ())

    def term(self, index: int, hedges: tuple[str, ...]) -> Any:
        term = self.variable.terms[index]
        label = " ".join([*reversed(hedges), term.name])
        if label not in self.peer.terms:
            degrees = term.degree(self.positions)
            self.peer[label] = reduce(lambda each, hedge: HEDGE_FUNCTIONS[hedge](each), hedges, degrees)
        return self.peer[label]


def _export_condition(
    condition: Condition, hedges: tuple[str, ...], inputs: list[_Exported], tnorm: str
) -> Any:
    """Carry hedges down to the terms: `not` by De Morgan, and the others where min and max allow it."""
    only_not = set(hedges) <= {"not"}
    negated = hedges.count("not") % 2
    if isinstance(condition, Is):
        term = inputs[condition.input].term(condition.term, () if only_not else hedges)
        return ~term if only_not and negated else term
    if condition.operator in HEDGE_FUNCTIONS:
        return _export_condition(condition.operands[0], (condition.operator, *hedges), inputs, tnorm)
    if not only_not and tnorm != "min":
        raise CtrlkitError(
            "scikit-fuzzy cannot apply 'very' or 'somewhat' to parentheses. Put it before a term."
        )
    join = operator.and_ if (condition.operator == "and") != bool(negated) else operator.or_
    return reduce(join, (_export_condition(operand, hedges, inputs, tnorm) for operand in condition.operands))


def from_skfuzzy(control_system: Any) -> RuleSystem:
    """Return the rules of a `skfuzzy.control.ControlSystem`. A label of several words is joined by `_`."""
    from ruamel.yaml import YAML
    from skfuzzy import control

    if not isinstance(control_system, control.ControlSystem):
        raise CtrlkitError(
            f"Expected a skfuzzy.control.ControlSystem, not a {type(control_system).__name__}."
        )
    rules = list(control_system.rules)
    if not rules:
        raise CtrlkitError("The ControlSystem has no rules. Add one before importing it.")
    outputs = _by_name(control_system.consequents)
    for output in outputs.values():
        if output.accumulation_method(0.3, 0.6) != 0.6:
            raise CtrlkitError(
                f"Rules are joined by their maximum here. Reset {output.label!r}'s accumulation_method."
            )
    content = {
        "version": 1,
        "tnorm": _import_tnorm(rules),
        "inputs": {
            name: _import_variable(each) for name, each in _by_name(control_system.antecedents).items()
        },
        "outputs": {
            name: {"defuzzifier": each.defuzzify_method, **_import_variable(each)}
            for name, each in outputs.items()
        },
    }
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.sort_base_mapping_type_on_output, yaml.width = False, 4096  # type: ignore[assignment]
    yaml.indent(sequence=4, offset=2)
    yaml.dump(content, text)
    lines = YAML(typ="safe", pure=True)
    lines.default_flow_style, lines.width = False, 4096
    lines.indent(sequence=4, offset=2)
    lines.dump({"rules": [sentence for rule in rules for sentence in _import_rule(rule)]}, text)
    return parse_rules(text.getvalue(), "<scikit-fuzzy>")


def _name(labelled: Any) -> str:
    name = re.sub(r"[\s(),]+|[.;]$", "_", str(labelled.label).strip())
    return f"{name}_" if fold(name) in KEYWORDS else name


def _by_name(labelled: Iterable[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for each in labelled:
        if named.setdefault(_name(each), each) is not each:
            raise CtrlkitError(f"Two labels become the name {_name(each)!r}. Change one of them.")
    return named


def _import_tnorm(rules: list[Any]) -> str:
    """Recognise the functions by their values, where a rule uses them."""
    probes = ((0.3, 0.9), (0.6, 0.2), (0.7, 0.8))
    used = {(kind, getattr(rule, f"{kind}_func")) for rule in rules for kind in _joins(rule.antecedent)}
    for name, ours in TNORMS.items():
        if all(np.isclose(function(*pair), ours[kind](*pair)) for kind, function in used for pair in probes):
            return name
    raise CtrlkitError(
        f"All rules must share one t-norm as and_func, and its dual as or_func: {', '.join(TNORMS)}."
    )


def _joins(antecedent: Any) -> set[str]:
    if not hasattr(antecedent, "kind"):
        return set()
    return {antecedent.kind} - {"not"} | _joins(antecedent.term1) | _joins(antecedent.term2)


def _import_variable(variable: Any) -> dict[str, Any]:
    universe = np.asarray(variable.universe, dtype=float)
    if len(universe) < 2 or (np.diff(universe) <= 0).any():
        raise CtrlkitError(f"The universe of {variable.label!r} must rise from left to right. Sort it.")
    terms = _by_name(variable.terms.values())
    shapes = {name: _import_shape(universe, np.clip(term.mf, 0.0, 1.0)) for name, term in terms.items()}
    return {"range": _tidy(universe[[0, -1]]), "terms": shapes}


def _tidy(numbers: Array) -> Any:
    """Drop the last digits, where `arange` leaves 0.30000000000000004."""
    return np.vectorize(lambda number: float(f"{number:.14g}"))(numbers).tolist()


def _corners(universe: Array, degrees: Array) -> list[int]:
    """Return the samples that the others lie on straight lines between (Douglas-Peucker)."""
    corners, pending = [0], [len(universe) - 1]
    while pending:
        first, last = corners[-1], pending[-1]
        line = np.interp(universe[first:last], universe[[first, last]], degrees[[first, last]])
        distances = np.abs(degrees[first:last] - line)
        if distances.max() > 1e-12:
            pending.append(first + int(distances.argmax()))
        else:
            corners.append(pending.pop())
    return corners


def _import_shape(universe: Array, degrees: Array) -> dict[str, Any]:
    """Return the shape of a sampled term, which scikit-fuzzy reads as straight lines between the samples."""
    corners = _corners(universe, degrees)
    positions, heights = _tidy(universe[corners]), degrees[corners].round(12).tolist()
    outline = "".join("0" if height == 0 else "1" if height == 1 else "?" for height in heights)
    if found := re.fullmatch("0*(1{1,2})0*", outline):
        left, right = found.start(1), found.end(1) - 1
        numbers = [
            positions[i]
            for i in (max(left - 1, 0), *range(left, right + 1), min(right + 1, len(outline) - 1))
        ]
        return {"triangle" if left == right else "trapezoid": numbers}
    return {"points": [list(point) for point in zip(positions, heights, strict=True)]}


def _import_rule(rule: Any) -> list[str]:
    """Return one sentence for each weight among the rule's consequents."""
    from skfuzzy.control import Consequent

    if any(isinstance(term.parent, Consequent) for term in rule.antecedent_terms):
        raise CtrlkitError("A rule reads another rule's output, which a rule file cannot do. Merge the two.")
    by_weight: dict[float, list[str]] = {}
    for each in rule.consequent:
        by_weight.setdefault(float(each.weight), []).append(_import_condition(each.term))
    condition = _import_condition(rule.antecedent)
    return [
        f"if {condition} then {' and '.join(conclusions)}"
        + (f" with weight {weight!r}" if weight != 1 else "")
        for weight, conclusions in by_weight.items()
    ]


def _import_condition(node: Any, within: str = "") -> str:
    if not hasattr(node, "kind"):
        return f"{_name(node.parent)} is {_name(node)}"
    if node.kind == "not":
        inner = _import_condition(node.term1, "not")
        return f"not {inner}" if hasattr(node.term1, "kind") else inner.replace(" is ", " is not ")
    joined = f" {node.kind} ".join(_import_condition(term, node.kind) for term in (node.term1, node.term2))
    return joined if within in ("", node.kind) else f"({joined})"
