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
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ctrlkit.adapters.deap.aliases import ALIAS_KINDS
from ctrlkit.adapters.deap.gates import Site, find_gates
from ctrlkit.adapters.deap.loops import syntax_of
from ctrlkit.adapters.deap.patches import replace
from ctrlkit.adapters.deap.thresholds import threshold


class _Lines(NamedTuple):
    draws: frozenset[int]
    tests: dict[int, tuple[Site, CodeType]]


def intercept_draws(undo: ExitStack, namespaces: Iterable[MutableMapping[str, Any]]) -> None:
    """Until `undo` closes, let the gates in these modules use controlled thresholds."""
    # Only the users' own names are replaced, so DEAP's operators draw at full speed.
    twins: dict[int, Any] = {id(random): _RandomModule("random")}
    twins |= {id(draw): _Interceptor(draw) for draw in (random.random, random.uniform)}
    for name in ("random", "rand", "random_sample", "uniform"):
        draw = getattr(np.random, name)
        twins[id(draw)] = _Interceptor(draw)
        replace(undo, np.random, name, twins[id(draw)])
    for namespace in namespaces:
        for name, value in list(namespace.items()):
            if id(value) in twins:
                undo.callback(namespace.__setitem__, name, value)
                namespace[name] = twins[id(value)]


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


@lru_cache(maxsize=256)
def _lines(code: CodeType) -> _Lines:
    gates = find_gates(syntax_of(code.co_filename), code.co_filename, ALIAS_KINDS)
    tests = {}
    for gate in gates:
        subjects = "".join(f"{ast.unparse(subject)}, " for subject in gate.subjects)
        tests[gate.test.lineno] = gate.site, compile(f"({subjects})", "<gate>", "eval")
    return _Lines(frozenset(draw.lineno for gate in gates for draw in gate.draws), tests)
