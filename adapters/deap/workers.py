"""Follows searches that a script runs in other processes: islands in a process each, or repeats in a pool.

A worker leaves its outcome in a folder as it goes, because a pool may end it without warning.
"""

import multiprocessing.queues
import multiprocessing.spawn
import multiprocessing.util
import os
import pickle
import shutil
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ctrlkit.adapters.deap import active
from ctrlkit.adapters.deap.outcome import Outcome
from ctrlkit.adapters.deap.patches import patched, replace
from ctrlkit.adapters.deap.rewriting import rewrite_imports
from ctrlkit.adapters.deap.session import Session
from ctrlkit.adapters.deap.settings import Request

_SECONDS_BETWEEN_REPORTS = 1.0
# In a spawned worker the patches stay for the life of the process.
_KEPT = ExitStack()
_PUT = multiprocessing.queues.SimpleQueue.put.__code__


class Workers:
    """The parent's side: hands the request on to new processes, and collects what they did."""

    def __init__(self, session: Session, undo: ExitStack) -> None:
        parent = os.getpid()
        self._folder = Path(tempfile.mkdtemp(prefix="ctrlkit-"))
        undo.callback(self._remove, parent)
        os.register_at_fork(after_in_child=lambda: self._forked(session))
        prepare = multiprocessing.spawn.get_preparation_data

        def prepare_with_control(name: str) -> dict[str, Any]:
            return {**prepare(name), "ctrlkit": _Invitation(session.request, self._folder)}

        replace(undo, multiprocessing.spawn, "get_preparation_data", prepare_with_control)

    def add_to(self, outcome: Outcome) -> None:
        """Add the workers' searches to the parent's outcome."""
        reports: list[Outcome] = [pickle.loads(file.read_bytes()) for file in self._folder.glob("*.outcome")]
        searches = [search for report in reports for search in report.searches]
        # Which worker ran a search is chance, so that must not decide its number.
        for search in sorted(searches, key=lambda search: repr(search.trace["best"].tolist())):
            search.trace.run = len(outcome.searches)
            outcome.searches.append(search)
        outcome.evaluations += sum(report.evaluations for report in reports)
        outcome.warnings += [warning for report in reports for warning in report.warnings]

    def _forked(self, session: Session) -> None:
        if active.session is session:
            session.reset()
            session.listeners = [_Reporter(self._folder)]

    def _remove(self, parent: int) -> None:
        if os.getpid() == parent:
            shutil.rmtree(self._folder, ignore_errors=True)


class _Invitation:
    """Travels to a spawned process, where unpickling it puts that process under control."""

    def __init__(self, request: Request, folder: Path) -> None:
        self._arguments = (request, folder)

    def __reduce__(self) -> Any:
        return _join, self._arguments


def _join(request: Request, folder: Path) -> None:
    session = Session(request)
    session.listeners.append(_Reporter(folder))
    rewrite_imports(_KEPT.enter_context(patched(session, operators=True)))


class _Reporter:
    """A worker's side. It does nothing in one that only evaluates."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._file: Path | None = None
        self._reported: float | None = None

    def __call__(self, session: Session) -> None:
        if self._reported is None:
            self._await_the_end(session)
        search = session.scene.search
        early = search is None or search.bred <= 2
        if early or time.monotonic() - (self._reported or 0) > _SECONDS_BETWEEN_REPORTS:
            self._write(session.outcome())

    def _await_the_end(self, session: Session) -> None:
        """Report when the process exits, and before it hands a task's result to its pool."""
        multiprocessing.util.Finalize(None, self._conclude, (session,), exitpriority=0)
        # A pool's worker has already looked `put` up, but not what that pickles with.
        pickler = multiprocessing.queues._ForkingPickler  # type: ignore[attr-defined]

        def dumps(*arguments: Any) -> Any:
            if sys._getframe(1).f_code is _PUT and not any(
                search.is_running(sys._getframe()) for search in session.roster.live
            ):
                self._conclude(session)
            return pickler.dumps(*arguments)

        vars(multiprocessing.queues)["_ForkingPickler"] = SimpleNamespace(dumps=dumps, loads=pickler.loads)

    def _conclude(self, session: Session) -> None:
        if session.roster.live:
            self._write(session.finish())
            self._file = None
            session.reset()

    def _write(self, outcome: Outcome) -> None:
        self._reported = time.monotonic()
        self._file = self._file or self._folder / f"{os.getpid()}-{time.monotonic_ns()}.outcome"
        draft = self._file.with_suffix(".draft")
        # The parent may be gone, and with it the folder.
        with suppress(OSError):
            draft.write_bytes(pickle.dumps(outcome))
            draft.replace(self._file)
