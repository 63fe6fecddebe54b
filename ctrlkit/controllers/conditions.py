"""`Condition`: a text such as `stagnation > 10 and diversity < 0.1`, parsed and never run as code."""

import ast
import math
import operator
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from ctrlkit.core.checks import is_number
from ctrlkit.core.controller import SIGNAL_NEEDS, Values
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.state import BUILT_IN, SearchState

_LONGEST = 500
_DEEPEST = 20
_COMPARISONS: dict[type, Callable[[float, float], bool]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}

# ("and" | "or" | "not", operands...) or (comparison, left, right), where a side is a name or a number.
Clause = tuple[Any, ...]


class Condition:
    """Comparisons of signals, parameters and numbers, joined by `and`, `or`, `not` and brackets."""

    def __init__(self, text: str) -> None:
        self.text = " ".join(text.split())
        self._names: list[str] = []
        if len(self.text) > _LONGEST:
            raise CtrlkitError(f"The condition is longer than {_LONGEST} characters. Shorten it.")
        try:
            tree = ast.parse(self.text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._unreadable("") from None
        self._clause = self._read(tree, 0)
        self.needs = tuple(need for name, need in SIGNAL_NEEDS.items() if name in self._names)

    def check(self, state: SearchState, values: Values) -> None:
        """Refuse unknown names, also those that `and` or `or` would pass over for now."""
        known = [*BUILT_IN, *state.signals, *values]
        for name in self._names:
            if name not in known:
                raise CtrlkitError(
                    f"{name!r} in the condition {self.text!r} is no signal and no parameter. "
                    f"{suggestion(name, known)}"
                )
            if name in values and not is_number(values[name]):
                raise CtrlkitError(
                    f"{name!r} in the condition {self.text!r} is no number. Compare numbers only."
                )

    def holds(self, state: SearchState, values: Values) -> bool:
        """Return whether the condition holds. A comparison with a signal that has no value does not."""
        return _holds(self._clause, state, values)

    def _read(self, node: ast.expr, depth: int) -> Clause:
        if depth > _DEEPEST:
            raise self._unreadable(" It is nested too deeply.")
        match node:
            case ast.BoolOp(op=word, values=operands):
                return (
                    "and" if isinstance(word, ast.And) else "or",
                    *(self._read(x, depth + 1) for x in operands),
                )
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return ("not", self._read(operand, depth + 1))
            case ast.Compare(left=left, ops=signs, comparators=others) if all(
                type(x) in _COMPARISONS for x in signs
            ):
                sides = pairwise(map(self._side, [left, *others]))
                return (
                    "and",
                    *((_COMPARISONS[type(sign)], *pair) for sign, pair in zip(signs, sides, strict=True)),
                )
        raise self._unreadable(" Write decimals with a point." if isinstance(node, ast.Tuple) else "")

    def _side(self, node: ast.expr) -> str | float:
        written = ast.get_source_segment(self.text, node) or ""
        if all(part.isidentifier() for part in written.split(".")) and not isinstance(node, ast.Constant):
            self._names.append(written)
            return written
        try:
            return float(written.replace(" ", ""))
        except ValueError:
            raise self._unreadable(f" {written!r} is no name and no number.") from None

    def _unreadable(self, detail: str) -> CtrlkitError:
        return CtrlkitError(
            f"Cannot read the condition {self.text!r}.{detail} Compare with <, <=, >, >=, == or !=, and join "
            "with and, or, not, as in 'stagnation > 10 and diversity < 0.1'."
        )


def _holds(clause: Clause, state: SearchState, values: Values) -> bool:
    head, *operands = clause
    if head == "not":
        return not _holds(operands[0], state, values)
    if head in ("and", "or"):
        return (all if head == "and" else any)(_holds(operand, state, values) for operand in operands)
    left, right = (_value(side, state, values) for side in operands)
    return not math.isnan(left) and not math.isnan(right) and bool(head(left, right))


def _value(side: str | float, state: SearchState, values: Values) -> float:
    if not isinstance(side, str):
        return side
    value = values[side] if side in values else state[side] if side in BUILT_IN else state.signals.get(side)
    return math.nan if value is None else value
