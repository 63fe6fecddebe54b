"""Where in the script the running code is: its frames, its lines, and the loops around them."""

import ast
import linecache
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType
from typing import NamedTuple
from warnings import catch_warnings

import deap

OWN_FOLDER = str(Path(__file__).parent)
DEAP_FOLDER = str(Path(deap.__file__).parent)

Loop = ast.For | ast.While


class Span(NamedTuple):
    """The lines of a loop."""

    code: CodeType
    first: int
    last: int

    def holds(self, frame: FrameType) -> bool:
        """Return whether a frame runs within the loop, at any depth."""
        return any(
            outer.f_code is self.code and self.first <= outer.f_lineno <= self.last
            for outer in script_frames(frame)
        )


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


def span_of(frame: FrameType) -> Span | None:
    """Return the innermost loop that is running."""
    for outer in script_frames(frame):
        for loop in loops_at(outer):
            return Span(outer.f_code, loop.lineno, loop.end_lineno or loop.lineno)
    return None


def loops_at(frame: FrameType) -> tuple[Loop, ...]:
    """Return the loops that one frame is in, the innermost first."""
    name = frame.f_code.co_name
    # A comprehension's or a lambda's frame lies within its parent's loops, which that frame reports.
    if name.startswith("<") and name != "<module>":
        return ()
    return _loops_in(frame.f_code.co_filename, frame.f_lineno or 0)


@lru_cache(maxsize=64)
def syntax_of(file: str) -> ast.Module:
    """Return a file's or a notebook cell's syntax tree, which is empty where there is no source."""
    try:
        with catch_warnings(record=True):
            return ast.parse("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError, RecursionError):
        return ast.Module([], [])


def forget_sources() -> None:
    """Read every file anew, since one may have been edited and run again."""
    linecache.checkcache()
    syntax_of.cache_clear()
    _loops_in.cache_clear()


@lru_cache(maxsize=1024)
def _loops_in(file: str, line: int) -> tuple[Loop, ...]:
    loops: list[Loop] = []
    node: ast.AST | None = syntax_of(file)
    while node is not None:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            loops = []
        elif isinstance(node, Loop) and node.body[0].lineno <= line <= (node.body[-1].end_lineno or 0):
            loops.insert(0, node)
        inner = (
            part for part in ast.iter_child_nodes(node) if isinstance(part, ast.stmt | ast.ExceptHandler)
        )
        node = next((part for part in inner if part.lineno <= line <= (part.end_lineno or 0)), None)
    return tuple(loops)
