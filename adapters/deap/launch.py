"""Runs a script under control in this process."""

import os
import random
import sys
import threading
from pathlib import Path

import numpy as np

from ctrlkit.adapters.deap.listeners import TraceSaver, early_mistake, seen_enough
from ctrlkit.adapters.deap.outcome import Outcome
from ctrlkit.adapters.deap.patches import patched
from ctrlkit.adapters.deap.rewriting import rewrite_imports
from ctrlkit.adapters.deap.script import Halt, Script, execute
from ctrlkit.adapters.deap.session import Session
from ctrlkit.adapters.deap.settings import Request, Settings
from ctrlkit.adapters.deap.workers import Workers
from ctrlkit.core.errors import CtrlkitError

_SOURCES = (".py", ".ipynb", ".yaml", ".yml")


def run(script: Script, settings: Settings) -> Outcome:
    """Run a script to its end, and return what came of it.

    The script takes over `__main__`, `sys.argv` and `sys.path[0]` for good, as its exit handlers need them.
    """
    script.check()
    session = Session(Request(settings))
    halter = _Halter(session)
    saver = None if settings.trace is None else _saver(script, Path(settings.trace))
    session.listeners += [halter] if saver is None else [halter, saver]
    parent = os.getpid()
    with patched(session, operators=True) as undo:
        workers = Workers(session, undo)
        rewrite_imports(undo)
        if settings.seed is not None:
            random.seed(settings.seed)
            np.random.seed(settings.seed % 2**32)
        status, interrupted = halter.execute(script)
        if os.getpid() != parent:
            sys.exit(status)
        outcome = session.finish()
        workers.add_to(outcome)
    outcome.status, outcome.interrupted = status, interrupted
    if saver is not None and (failure := saver.save([search.trace for search in outcome.searches])):
        outcome.warnings.append(failure)
    return outcome


def _saver(script: Script, path: Path) -> TraceSaver:
    if path.suffix in _SOURCES or path.resolve() == Path(script.target).resolve():
        raise CtrlkitError(f"--trace would overwrite {path}. Give it the name of a CSV file first.")
    return TraceSaver(path)


class _Halter:
    """Stops the script at a mistake in the request, or when a glance has shown enough."""

    def __init__(self, session: Session) -> None:
        self._halt: Halt | None = None
        if session.request.settings.glance:
            # A script that evaluates and never varies has no generations to count.
            session.ledger.alarm = lambda: None if session.roster.live else self._stop(Halt())

    def __call__(self, session: Session) -> None:
        if self._halt is not None:
            self._stop(self._halt)
        elif (mistake := early_mistake(session)) is not None:
            self._stop(Halt(mistake))
        elif session.request.settings.glance and seen_enough(session):
            self._stop(Halt())

    def execute(self, script: Script) -> tuple[int, bool]:
        """Run the script. A halt counts even if the script's bare `except:` has swallowed it."""
        ending = 0, False
        try:
            ending = execute(script)
        except Halt as halt:
            self._halt = halt
        if self._halt is not None and self._halt.error is not None:
            raise self._halt.error from None
        return ending if self._halt is None else (0, ending[1])

    def _stop(self, halt: Halt) -> None:
        # A pool would wait for ever for a thread that was stopped.
        if threading.current_thread() is threading.main_thread():
            self._halt = halt
            raise halt.with_traceback(None)
