"""`controlled`: control for a DEAP loop in a notebook or a library, for the length of a `with` block."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from os import PathLike
from types import FrameType
from typing import Any

from deap import algorithms, base, tools

from ctrlkit.adapters.deap import summary
from ctrlkit.adapters.deap.aliases import unwatch_aliases, watch_alias
from ctrlkit.adapters.deap.draws import intercept_draws
from ctrlkit.adapters.deap.frames import forget_sources
from ctrlkit.adapters.deap.listeners import early_mistake
from ctrlkit.adapters.deap.logbooks import extend_records
from ctrlkit.adapters.deap.patches import patched, swap_names
from ctrlkit.adapters.deap.search import Search
from ctrlkit.adapters.deap.session import Mistake, Session
from ctrlkit.adapters.deap.settings import Request, Settings
from ctrlkit.core.controller import Controller
from ctrlkit.core.errors import CtrlkitError, unknown
from ctrlkit.core.trace import Trace

Spec = str | PathLike[str] | Controller


class Controlled:
    """What `controlled` gives its block. Values and `trace` are those of the latest search."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def __getitem__(self, name: str) -> Any:
        values = self.values
        if name not in values:
            raise unknown("parameter", name, values)
        return values[name]

    @property
    def values(self) -> dict[str, Any]:
        """Every parameter that the loop has shown so far, with its present value."""
        search = _latest(self._session)
        return {} if search is None else search.panel.present()

    @property
    def trace(self) -> Trace:
        """A row for each generation. The last one is added on leaving the block."""
        search = _latest(self._session)
        return Trace() if search is None else search.trace

    @property
    def traces(self) -> list[Trace]:
        """The trace of each search in the block: repeats and islands have one each."""
        return self._session.roster.traces()

    def summary(self) -> str:
        """Return what `ctrlkit wrap` would print."""
        return summary.summary(self._session.outcome(), self._session.request.settings)


def controlled(
    toolbox: base.Toolbox | Iterable[base.Toolbox],
    control: Spec | Iterable[Spec] = "auto",
    *,
    fixed: Mapping[str, float] | None = None,
    generations: int | None = None,
    seed: int | None = None,
    logbook: bool | tools.Logbook = False,
) -> AbstractContextManager[Controlled]:
    """Control the DEAP loops that run in a `with` block, and restore everything on leaving it.

    `control` is one or several SPECs or controllers. `fixed` replaces values, as `wrap --set` does. `seed`
    seeds the controllers alone. `logbook` is a `Logbook` whose records get the parameters too, or True for
    every one that is written to in the block.
    """
    toolboxes = list(toolbox) if isinstance(toolbox, Iterable) and not isinstance(toolbox, str) else [toolbox]
    if not all(isinstance(one, base.Toolbox) for one in toolboxes):
        raise CtrlkitError(f"controlled() takes a DEAP Toolbox, or a list of them, not {toolbox!r}.")
    specs: Any = control if isinstance(control, Iterable) and not isinstance(control, str) else [control]
    request = Request(Settings(tuple(specs), dict(fixed or {}), seed, generations))
    return _block(Session(request), toolboxes, sys._getframe(1), logbook)


@contextmanager
def _block(
    session: Session, toolboxes: list[base.Toolbox], caller: FrameType, logbook: bool | tools.Logbook
) -> Iterator[Controlled]:
    session.listeners.append(_raise_mistake)
    forget_sources()
    namespaces = _users_of_deap(caller.f_globals)
    with patched(session, operators=False, namespaces=namespaces) as undo:
        undo.callback(unwatch_aliases, session.toolboxes)
        for toolbox in toolboxes:
            for name in list(vars(toolbox)):
                watch_alias(toolbox, name, "")
            _swap_loops(undo, toolbox)
        intercept_draws(undo, namespaces, caller.f_code.co_filename)
        if logbook is not False:
            extend_records(undo, session, logbook)
        try:
            yield Controlled(session)
        finally:
            outcome = session.finish()
    remarks = summary.warnings(outcome, session.request.settings)
    if outcome.asked and not outcome.controlled:
        remarks.append(f"Nothing was controlled. {summary.why_uncontrolled(outcome)}")
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)


def _latest(session: Session) -> Search | None:
    return session.scene.search or (session.roster.live[-1] if session.roster.live else None)


def _raise_mistake(session: Session) -> None:
    if (mistake := early_mistake(session)) is not None:
        raise Mistake(str(mistake))


def _swap_loops(undo: ExitStack, toolbox: base.Toolbox) -> None:
    """Give a toolbox that holds one of DEAP's loops its twin, since the original no longer pickles."""
    for entry in list(vars(toolbox).values()):
        if type(entry) is partial and getattr(entry.func, "__module__", None) == algorithms.__name__:
            twin = partial(getattr(algorithms, entry.func.__name__), *entry.args, **entry.keywords)
            vars(twin).update(vars(entry))
            swap_names(undo, [vars(toolbox)], {id(entry): twin})


def _users_of_deap(caller: dict[str, Any]) -> list[MutableMapping[str, Any]]:
    """Return the caller's globals, and those of every module that has imported something from DEAP."""
    marks = {id(thing) for thing in (algorithms, base, tools, *filter(callable, vars(algorithms).values()))}
    spaces = {id(caller): caller}
    for name, module in list(sys.modules.items()):
        space = vars(module) if type(module) is type(sys) else {}
        if name.partition(".")[0] not in ("deap", "ctrlkit") and any(
            id(value) in marks or type(value) is base.Toolbox for value in list(space.values())
        ):
            spaces[id(space)] = space
    return list(spaces.values())
