"""Follows searches that a script runs in other processes: islands in a process each, or repeats in a pool.

A worker leaves its outcome in a folder as it goes, because a pool may end it without warning.
"""

import multiprocessing.spawn
import multiprocessing.util
import os
import pickle
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ctrlkit.adapters.deap import active
from ctrlkit.adapters.deap.outcome import Outcome
from ctrlkit.adapters.deap.patches import patched, replace
from ctrlkit.adapters.deap.rewriting import GateImporter
from ctrlkit.adapters.deap.session import Session
from ctrlkit.adapters.deap.settings import Request

_SECONDS_BETWEEN_REPORTS = 1.0
# In a spawned worker the patches stay for the life of the process.
_KEPT = ExitStack()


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
        if os.getpid() != parent:
            return
        for file in self._folder.glob("*"):
            file.unlink(missing_ok=True)
        self._folder.rmdir()


class _Invitation:
    """Travels to a spawned process, where unpickling it puts that process under control."""

    def __init__(self, request: Request, folder: Path) -> None:
        self._arguments = (request, folder)

    def __reduce__(self) -> Any:
        return _join, self._arguments


def _join(request: Request, folder: Path) -> None:
    session = Session(request)
    session.listeners.append(_Reporter(folder))
    _KEPT.enter_context(patched(session, operators=True))
    sys.meta_path.insert(0, GateImporter())


class _Reporter:
    def __init__(self, folder: Path) -> None:
        self._file = folder / f"{os.getpid()}-{time.monotonic_ns()}.outcome"
        self._reported: float | None = None

    def __call__(self, session: Session) -> None:
        if self._reported is None:
            multiprocessing.util.Finalize(None, lambda: self._write(session.finish()), exitpriority=0)
        search = session.scene.search
        at_an_end = search is None or search.bred in (2, search.budget.generations)
        if (
            self._reported is None
            or at_an_end
            or time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS
        ):
            self._write(session.outcome())
            self._reported = time.monotonic()

    def _write(self, outcome: Outcome) -> None:
        draft = self._file.with_suffix(".draft")
        try:
            draft.write_bytes(pickle.dumps(outcome))
            draft.replace(self._file)
        except OSError:
            # The parent is gone, and with it the folder.
            return
