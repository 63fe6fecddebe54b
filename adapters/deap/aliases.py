"""A toolbox's entries and DEAP's own operators, made to report their calls and otherwise left as they are."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Self

from ctrlkit.adapters.deap import active
from ctrlkit.adapters.deap.choices import stand_in
from ctrlkit.adapters.deap.knobs import Kind
from ctrlkit.adapters.deap.operators import USUAL_ALIASES, Call, Operator
from ctrlkit.adapters.deap.recognition import kind_of_alias

ALIAS_KINDS: dict[str, Kind] = {}
"""The kinds of all the aliases so far, by which a module imported later can have its gates found."""
KEYWORDS_SEEN: set[str] = set()
"""Every `alias.keyword` that any toolbox has had."""

_ORIGINALS: dict[Any, Callable[..., Any]] = {}
_EVALUATING = Call("", None, None, (), "evaluation")


class _Watched(partial):  # type: ignore[type-arg]
    """A `partial` that prints and pickles as a plain one, so that a worker process needs nothing of ours."""

    __slots__ = ("entry",)
    entry: "partial[Any]"

    @classmethod
    def of(cls, entry: "partial[Any]") -> Self:
        """Return a stand-in that shares the entry's keywords and attributes, so edits to them reach both."""
        watched = cls(entry.func)
        watched.__setstate__((entry.func, entry.args, entry.keywords, vars(entry)))  # type: ignore[attr-defined]
        watched.entry = entry
        return watched

    def __reduce__(self) -> Any:
        return self.entry.__reduce__()

    def __repr__(self) -> str:
        return repr(self.entry)


class Alias(_Watched):
    """A crossover, a mutation or a selection."""

    __slots__ = ("decorators", "operator")
    operator: Operator
    decorators: Sequence[Callable[..., Any]]

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        return self.operator.call(self.args + args, self.keywords | kwargs if kwargs else self.keywords)


class _Evaluation(_Watched):
    __slots__ = ()

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        session = active.session
        if session is None or (scene := session.scene).inside is _EVALUATING:
            return partial.__call__(self, *args, **kwargs)
        session.ledger.calls += 1
        outer, scene.inside = scene.inside, _EVALUATING
        try:
            return partial.__call__(self, *args, **kwargs)
        finally:
            scene.inside = outer


def watch_alias(
    toolbox: Any,
    name: str,
    place: str,
    before: Alias | None = None,
    decorators: Sequence[Callable[..., Any]] = (),
) -> None:
    """Replace a toolbox's entry with one that reports its calls, if it is an operator or the evaluation.

    `before` is the entry that `decorators` were just applied to.
    """
    entry = getattr(toolbox, name)
    if type(entry) is not partial:
        return
    if original_of(entry.func) is not entry.func:
        vars(entry).pop("__signature__", None)
    kind = kind_of_alias(name, entry.func) if before is None else before.operator.kind
    if kind is None and active.session is not None:
        asked = any(named.partition(".")[0] == name for named in active.session.request.named)
        kind = "mutation" if asked else None
    if kind is None:
        return
    watched = (_Evaluation if kind == "evaluation" else Alias).of(entry)
    if isinstance(watched, Alias):
        watched.decorators = [*(before.decorators if before else ()), *decorators]
        watched.operator = Operator(name, kind, original_of(watched.func), place)
        if before is not None:
            watched.operator.take_after(before.operator)
        watched.operator.stand_in = partial(stand_in, toolbox, watched)
        KEYWORDS_SEEN.update(f"{name}.{keyword}" for keyword in watched.keywords)
    ALIAS_KINDS[name] = kind
    setattr(toolbox, name, watched)
    if active.session is not None:
        active.session.toolboxes.add(toolbox)


def unwatch_aliases(toolboxes: Iterable[Any]) -> None:
    """Give toolboxes back the very entries that they had."""
    for toolbox in toolboxes:
        for name, watched in list(vars(toolbox).items()):
            if isinstance(watched, _Watched):
                setattr(toolbox, name, watched.entry)


def watched_function(function: Callable[..., Any], kind: Kind, home: str) -> Callable[..., Any]:
    """Return a twin of a DEAP operator that reports its calls. It pickles as an attribute of `home`."""
    operator = Operator(USUAL_ALIASES[kind], kind, function)

    def twin(*args: Any, **kwargs: Any) -> Any:
        return operator.call(args, kwargs)

    twin.__name__ = twin.__qualname__ = function.__name__
    twin.__doc__, twin.__module__ = function.__doc__, home
    twin.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    _ORIGINALS[twin] = function
    return twin


def original_of(function: Any) -> Any:
    """Return the operator that `function` is a twin of, or else `function`."""
    return _ORIGINALS.get(function, function) if inspect.isfunction(function) else function


def guarded(function: Any, kind: Kind) -> Any:
    """Return what a gate or `varAnd` is about to call, such that it reports the call."""
    if active.session is None or isinstance(function, Alias) or original_of(function) is not function:
        return function
    if not callable(function):
        return function
    entry = function if isinstance(function, partial) else partial(function)
    name = getattr(entry, "__name__", USUAL_ALIASES[kind])
    watched = Alias.of(entry)
    watched.operator = Operator(name, kind, original_of(watched.func))
    return watched
