"""Reads a search's length from the loops that are running around it."""

import ast
import linecache
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple
from warnings import catch_warnings

import deap

from ctrlkit.adapters.deap.gates import callee, is_plain, within_scope

OWN_FOLDER = str(Path(__file__).parent)
DEAP_FOLDER = str(Path(deap.__file__).parent)
_PURE_CALLS = ("range", "int", "len", "min", "max", "round")
_ENDLESS = re.compile(r"^(\w+\.)?(range|count)\(")
_PASS_THROUGH = ("tqdm", "track", "list", "progressbar")


class Loop(NamedTuple):
    """A loop in mid-run. `done` of `total` steps lie behind it, where that can be read."""

    key: tuple[int, int]
    node: ast.For | ast.While
    done: float | None
    total: float | None


class Budget:
    """Estimates a search's generations from how far the loops around it move in those that it has had."""

    def __init__(self, frame: FrameType, whole_generations: bool) -> None:
        loops = _survey(frame)
        self._first = self._last = {loop.key: loop.done for loop in loops}
        self._chunks = _chunks(frame)
        guess = _first_guess(loops) if whole_generations else None
        self.generations = None if guess is None else guess * self._chunks

    def update(self, frame: FrameType, generation: int) -> None:
        """Look at the loops again, at the start of the generation after `generation`."""
        loops = _survey(frame)
        for loop in reversed(loops):
            first, last = self._first.get(loop.key), self._last.get(loop.key)
            if first is None or loop.done is None or loop.total is None or loop.done <= first:
                continue
            # The outermost loop that has moved governs, and only as it moves are its steps whole.
            if loop.done != last and (loop is not loops[0] or self._chunks == 1):
                estimate = round(generation * (loop.total - first) / (loop.done - first))
                self.generations = max(estimate, generation + 1)
            break
        if self.generations is not None and generation >= self.generations:
            self.generations = None
        self._last = {loop.key: loop.done for loop in loops}


def script_frames(frame: FrameType | None) -> Iterator[FrameType]:
    """Yield the frames from `frame` outward that are not the adapter's, up to the script's top level."""
    while frame is not None:
        if not frame.f_code.co_filename.startswith(OWN_FOLDER):
            yield frame
            if frame.f_code.co_name == "<module>":
                return
        frame = frame.f_back


def place_of(frame: FrameType | None) -> str:
    """Return the nearest line of the user's own code, as `file:line`."""
    for outer in script_frames(frame):
        if not outer.f_code.co_filename.startswith(DEAP_FOLDER):
            return f"{outer.f_code.co_filename}:{outer.f_lineno}"
    return ""


def span_of(frame: FrameType) -> tuple[CodeType, int, int] | None:
    """Return the code and the lines of the innermost loop that is running."""
    for outer in script_frames(frame):
        for node in _loops_at(outer.f_code, outer.f_lineno):
            return outer.f_code, node.lineno, node.end_lineno or node.lineno
    return None


@lru_cache(maxsize=64)
def syntax_of(file: str) -> ast.Module:
    """Return a file's or a notebook cell's syntax tree, which is empty where there is no source."""
    try:
        with catch_warnings(record=True):
            return ast.parse("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _survey(frame: FrameType) -> list[Loop]:
    loops = []
    for outer in script_frames(frame):
        for node in _loops_at(outer.f_code, outer.f_lineno):
            loops.append(Loop((id(outer), id(node)), node, *_position(node, outer)))
    return loops


def _first_guess(loops: list[Loop]) -> int | None:
    for loop in loops:
        if loop.done is not None and loop.total is not None:
            return max(round(loop.total - loop.done), 1) if _counts_by_one(loop.node) else None
        # A loop over a list goes through islands or individuals, and any other has no known end.
        if isinstance(loop.node, ast.While) or _ENDLESS.search(ast.unparse(loop.node.iter)):
            return None
    return None


def _chunks(frame: FrameType) -> int:
    """Return how often a stock loop will be called on one population: `for _ in range(n): eaSimple(pop)`."""
    frames = script_frames(frame)
    if not next(frames).f_code.co_filename.startswith(DEAP_FOLDER) or (caller := next(frames, None)) is None:
        return 1
    for node in _loops_at(caller.f_code, caller.f_lineno)[:1]:
        calls = [s for s in node.body if s.lineno <= caller.f_lineno <= (s.end_lineno or 0)]
        arguments = getattr(getattr(calls[0], "value", None), "args", None) if calls else None
        if not arguments or not isinstance(arguments[0], ast.Name):
            break
        others = within_scope([statement for statement in node.body if statement is not calls[0]])
        targets = [
            part for other in others for target in getattr(other, "targets", ()) for part in ast.walk(target)
        ]
        done, total = _position(node, caller)
        rebound = any(getattr(part, "id", None) == arguments[0].id for part in targets)
        if isinstance(node, ast.For) and done is not None and total is not None and not rebound:
            return max(round(total - done), 1)
    return 1


@lru_cache(maxsize=1024)
def _loops_in(file: str, name: str, line: int) -> tuple[ast.For | ast.While, ...]:
    loops: list[ast.For | ast.While] = []
    node: ast.AST | None = syntax_of(file)
    while node is not None:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            loops = []
        elif isinstance(node, ast.For | ast.While) and node.body[0].lineno <= line <= (
            node.body[-1].end_lineno or 0
        ):
            loops.append(node)
        children = (
            child for child in ast.iter_child_nodes(node) if isinstance(child, ast.stmt | ast.ExceptHandler)
        )
        node = next((child for child in children if child.lineno <= line <= (child.end_lineno or 0)), None)
    # A comprehension's or a lambda's frame lies within its parent's loops, which that frame reports.
    return tuple(reversed(loops)) if name == "<module>" or not name.startswith("<") else ()


def _loops_at(code: CodeType, line: int | None) -> tuple[ast.For | ast.While, ...]:
    return _loops_in(code.co_filename, code.co_name, line or 0)


def _position(node: ast.For | ast.While, frame: FrameType) -> tuple[float | None, float | None]:
    reading = _reading(node)
    if reading is None:
        return None, None
    try:
        counter, limit = eval(reading, frame.f_globals, frame.f_locals)
        if isinstance(limit, range):
            return limit.index(counter), len(limit)
        step = _step(node)
        # A counter that is raised at the top of the body is already one step ahead.
        ahead = step is not None and _counts_by_one(node) and step.lineno < frame.f_lineno
        return float(counter) - ahead, float(limit) if limit < float("inf") else None
    except Exception:
        return None, None


@lru_cache(maxsize=1024)
def _reading(node: ast.For | ast.While) -> CodeType | None:
    """Compile an expression for a loop's counter and its limit, if they can be read without side effects."""
    if isinstance(node, ast.For):
        steps = node.iter
        while isinstance(steps, ast.Call) and callee(steps) in _PASS_THROUGH and steps.args:
            steps = steps.args[0]
        if not isinstance(steps, ast.Call) or callee(steps) not in ("range", "trange", "arange"):
            return None
        limits = steps.args
        text = f"({ast.unparse(node.target)}, range({', '.join(map(ast.unparse, limits))}))"
    elif (bound := _bound(node)) is not None:
        counter, limit, inclusive = bound
        limits = [counter, limit]
        text = f"({ast.unparse(counter)}, ({ast.unparse(limit)}) + {int(inclusive)})"
    else:
        return None
    return compile(text, "<loop>", "eval") if all(map(_is_pure, limits)) else None


def _is_pure(node: ast.expr) -> bool:
    if isinstance(node, ast.Call):
        return (
            isinstance(node.func, ast.Name) and node.func.id in _PURE_CALLS and all(map(_is_pure, node.args))
        )
    if isinstance(node, ast.BinOp):
        return _is_pure(node.left) and _is_pure(node.right)
    return is_plain(node)


@lru_cache(maxsize=1024)
def _bound(node: ast.While) -> tuple[ast.expr, ast.expr, bool] | None:
    """Return the counter, the limit and whether that is included, for `while counter < limit`."""
    tests = (
        node.test.values
        if isinstance(node.test, ast.BoolOp) and isinstance(node.test.op, ast.And)
        else [node.test]
    )
    for test in tests:
        if isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE):
            sides: Any = (test.left, test.comparators[0])
            counter, limit = sides if isinstance(test.ops[0], ast.Lt | ast.LtE) else reversed(sides)
            if _increase(node, counter) is not None:
                return counter, limit, isinstance(test.ops[0], ast.LtE | ast.GtE)
    return None


def _increase(node: ast.While, counter: ast.expr) -> ast.expr | None:
    """Return what the loop adds to a counter."""
    name = ast.unparse(counter)
    for inner in within_scope(node.body):
        if (
            isinstance(inner, ast.AugAssign)
            and isinstance(inner.op, ast.Add)
            and ast.unparse(inner.target) == name
        ):
            return inner.value
        if (
            isinstance(inner, ast.Assign)
            and isinstance(total := inner.value, ast.BinOp)
            and isinstance(total.op, ast.Add)
            and ast.unparse(inner.targets[0]) == name == ast.unparse(total.left)
        ):
            return total.right
    return None


@lru_cache(maxsize=1024)
def _step(node: ast.For | ast.While) -> ast.expr | None:
    bound = _bound(node) if isinstance(node, ast.While) else None
    return _increase(node, bound[0]) if bound and isinstance(node, ast.While) else None


def _counts_by_one(node: ast.For | ast.While) -> bool:
    step = _step(node)
    return isinstance(node, ast.For) or (isinstance(step, ast.Constant) and step.value == 1)
