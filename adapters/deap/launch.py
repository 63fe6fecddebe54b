"""Runs a script under control in this process."""

import os
import random
import sys
from pathlib import Path

import numpy as np

from ctrlkit.adapters.deap.listeners import TraceSaver, early_mistake, seen_enough
from ctrlkit.adapters.deap.outcome import Outcome
from ctrlkit.adapters.deap.patches import patched
from ctrlkit.adapters.deap.rewriting import GateImporter
from ctrlkit.adapters.deap.script import Halt, Script, execute
from ctrlkit.adapters.deap.session import Session
from ctrlkit.adapters.deap.settings import Request, Settings
from ctrlkit.adapters.deap.workers import Workers
from ctrlkit.core.errors import CtrlkitError


def run(script: Script, settings: Settings) -> Outcome:
    """Run a script to its end, and return what came of it.

    The script takes over `__main__`, `sys.argv` and `sys.path[0]` for good, as its exit handlers need them.
    """
    script.check()
    session = Session(Request(settings))
    session.listeners.append(_halt_if_due)
    saver = None
    if settings.trace is not None:
        if (
            Path(settings.trace).suffix == ".py"
            or Path(settings.trace).resolve() == Path(script.target).resolve()
        ):
            raise CtrlkitError(
                f"--trace would overwrite {settings.trace}. Give it the name of a CSV file first."
            )
        session.listeners.append(saver := TraceSaver(settings.trace))
    parent = os.getpid()
    with patched(session, operators=True) as undo:
        workers = Workers(session, undo)
        sys.meta_path.insert(0, importer := GateImporter())
        undo.callback(lambda: sys.meta_path.remove(importer) if importer in sys.meta_path else None)
        if settings.seed is not None:
            random.seed(settings.seed)
            np.random.seed(settings.seed % 2**32)
        status, interrupted = _execute(script)
        if os.getpid() != parent:
            sys.exit(status)
        outcome = session.finish()
        workers.add_to(outcome)
    outcome.status, outcome.interrupted = status, interrupted
    if saver is not None and (failure := saver.save([search.trace for search in outcome.searches])):
        outcome.warnings.append(failure)
    return outcome


def _execute(script: Script) -> tuple[int, bool]:
    try:
        return execute(script)
    except Halt as halt:
        if halt.error is not None:
            raise halt.error from None
        return 0, False


def _halt_if_due(session: Session) -> None:
    if (mistake := early_mistake(session)) is not None:
        raise Halt(mistake)
    if session.request.settings.glance and seen_enough(session):
        raise Halt
