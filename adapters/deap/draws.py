"""Controls the gates of code that is already compiled, and so cannot be rewritten.

The random number that a gate draws is of a subclass of float, and puts the controlled threshold in place
of whatever it is compared with.
"""

import ast
import operator
import random
import sys
from collections.abc import Callable, Iterable, MutableMapping
from contextlib import ExitStack
from functools import lru_cache
from importlib import import_module
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ctrlkit.adapters.deap.aliases import ALIAS_KINDS
from ctrlkit.adapters.deap.frames import syntax_of
from ctrlkit.adapters.deap.gates import Gate, Site, find_gates
from ctrlkit.adapters.deap.patches import replace, swap_names
from ctrlkit.adapters.deap.thresholds import threshold


class _Lines(NamedTuple):
    draws: frozenset[int]
    tests: dict[int, tuple[Site, CodeType]]


def intercept_draws(undo: ExitStack, namespaces: Iterable[MutableMapping[str, Any]], caller: str) -> None:
    """Until `undo` closes, let the gates in these modules use controlled thresholds.

    `caller` is the running file or cell. Code with no gate is left alone, as numba may have to compile it.
    """
    _lines.cache_clear()
    namespaces = [space for space in namespaces if any(map(_gates, _files_of(space))) or _gates(caller)]
    if not namespaces:
        return
    # Only the users' own names are replaced, so DEAP's operators draw at full speed.
    twins: dict[int, Any] = {id(random): _RandomModule("random")}
    twins |= {id(draw): _Interceptor(draw) for draw in (random.random, random.uniform)}
    for name in ("random", "rand", "random_sample", "uniform"):
        draw = getattr(np.random, name)
        twins[id(draw)] = _Interceptor(draw)
        replace(undo, np.random, name, twins[id(draw)])
    swap_names(undo, namespaces, twins)


def _files_of(namespace: MutableMapping[str, Any]) -> set[str]:
    """Return where a module's functions and methods were written. In a notebook that is many cells."""
    own = [thing for thing in namespace.values() if type(thing) is FunctionType or isinstance(thing, type)]
    members = [
        member for thing in own for member in (vars(thing).values() if isinstance(thing, type) else [thing])
    ]
    return {
        member.__code__.co_filename
        for member in members
        if type(member) is FunctionType and member.__globals__ is namespace
    }


def _gates(file: str) -> list[Gate]:
    try:
        return find_gates(syntax_of(file), file, ALIAS_KINDS)
    except RecursionError:
        return []


class _RandomModule(ModuleType):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        vars(self).update(
            vars(random), random=_Interceptor(random.random), uniform=_Interceptor(random.uniform)
        )

    def __reduce__(self) -> Any:
        return import_module, ("random",)


class _Interceptor:
    """Stands in for a function that draws, and pickles as that function."""

    def __init__(self, draw: Callable[..., Any]) -> None:
        self._draw = draw
        self.__name__ = draw.__name__

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        number, caller = self._draw(*args, **kwargs), sys._getframe(1)
        return (
            _Draw(number)
            if caller.f_lineno in _lines(caller.f_code).draws and type(number) is float
            else number
        )

    def __reduce__(self) -> Any:
        return operator.getitem, ([self._draw], 0)


def _comparison(compare: Callable[[float, Any], Any]) -> Callable[[float, Any], Any]:
    def method(draw: float, script: Any) -> Any:
        frame = sys._getframe(1)
        if (gate := _lines(frame.f_code).tests.get(frame.f_lineno)) is not None:
            site, subjects = gate
            script = threshold(site, script, lambda: eval(subjects, frame.f_globals, frame.f_locals))
        return compare(float(draw), script)

    return method


class _Draw(float):
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __reduce__(self) -> Any:
        return float, (float(self),)


@lru_cache(maxsize=256)
def _lines(code: CodeType) -> _Lines:
    gates = _gates(code.co_filename)
    tests = {}
    for gate in gates:
        subjects = "".join(f"{ast.unparse(subject)}, " for subject in gate.subjects)
        tests[gate.test.lineno] = gate.site, compile(f"({subjects})", "<gate>", "eval")
    return _Lines(frozenset(draw.lineno for gate in gates for draw in gate.draws), tests)
