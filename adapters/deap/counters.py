"""Reads how far a running loop has come, from its `range` or from the bound in its `while`."""

import ast
import math
from functools import lru_cache
from types import CodeType, FrameType
from typing import NamedTuple

from ctrlkit.adapters.deap.frames import Loop
from ctrlkit.adapters.deap.syntax import callee, is_plain, within_scope

_PURE_CALLS = ("range", "int", "len", "min", "max", "round")
_RANGES = ("range", "trange", "arange")
_PASS_THROUGH = ("tqdm", "track", "list", "progressbar")


class Position(NamedTuple):
    """`done` of `total` steps lie behind a loop."""

    done: float
    total: float
    by_one: bool
    """Whether each pass is one step. A loop that counts evaluations takes many."""


class _Counter(NamedTuple):
    reading: CodeType
    """Gives the counter and its limit."""
    by_one: bool
    raised_at: float
    """The line at which a `while` loop adds one to its counter."""


def position(loop: Loop, frame: FrameType) -> Position | None:
    """Return a loop's position, if it can be read without side effects."""
    counter = _range_counter(loop) if isinstance(loop, ast.For) else _while_counter(loop)
    if counter is None:
        return None
    try:
        count, limit = eval(counter.reading, frame.f_globals, frame.f_locals)
        if isinstance(limit, range):
            return Position(limit.index(count), len(limit), by_one=True)
        # A counter that is raised at the top of the body is already one step ahead.
        done = float(count) - (counter.raised_at < frame.f_lineno)
        return Position(done, float(limit), counter.by_one) if math.isfinite(limit - done) else None
    except Exception:
        return None


@lru_cache(maxsize=1024)
def _range_counter(loop: ast.For) -> _Counter | None:
    steps = loop.iter
    while isinstance(steps, ast.Call) and callee(steps) in _PASS_THROUGH and steps.args:
        steps = steps.args[0]
    if not isinstance(steps, ast.Call) or callee(steps) not in _RANGES or not all(map(_is_pure, steps.args)):
        return None
    text = f"({ast.unparse(loop.target)}, range({', '.join(map(ast.unparse, steps.args))}))"
    return _Counter(compile(text, "<loop>", "eval"), True, math.inf)


@lru_cache(maxsize=1024)
def _while_counter(loop: ast.While) -> _Counter | None:
    both = isinstance(loop.test, ast.BoolOp) and isinstance(loop.test.op, ast.And)
    for test in ast.iter_child_nodes(loop.test) if both else [loop.test]:
        if not isinstance(test, ast.Compare) or not isinstance(
            test.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE
        ):
            continue
        count, limit = test.left, test.comparators[0]
        if isinstance(test.ops[0], ast.Gt | ast.GtE):
            count, limit = limit, count
        if (step := _increase(loop, ast.unparse(count))) is not None and _is_pure(count) and _is_pure(limit):
            inclusive = isinstance(test.ops[0], ast.LtE | ast.GtE)
            text = f"({ast.unparse(count)}, ({ast.unparse(limit)}) + {inclusive})"
            by_one = isinstance(step, ast.Constant) and step.value == 1
            return _Counter(compile(text, "<loop>", "eval"), by_one, step.lineno if by_one else math.inf)
    return None


def _increase(loop: ast.While, name: str) -> ast.expr | None:
    """Return what a loop adds to a variable."""
    for node in within_scope(loop.body):
        match node:
            case ast.AugAssign(target, ast.Add(), step) if ast.unparse(target) == name:
                return step
            case ast.Assign([target], ast.BinOp(left, ast.Add(), step)):
                if ast.unparse(target) == ast.unparse(left) == name:
                    return step
    return None


def _is_pure(node: ast.expr) -> bool:
    if isinstance(node, ast.Call):
        return getattr(node.func, "id", None) in _PURE_CALLS and all(map(_is_pure, node.args))
    if isinstance(node, ast.BinOp):
        return _is_pure(node.left) and _is_pure(node.right)
    return is_plain(node)
