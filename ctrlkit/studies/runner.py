"""Runs tasks side by side, each in a fresh process of its own."""

import hashlib
import json
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ctrlkit.core.checks import count

_POLL_SECONDS = 0.01
# The time that exit handlers get. A thread that a task left behind could keep its process alive for ever.
_EXIT_SECONDS = 2
_LOG_BYTES = 2000
# Python is started with -c, which would put the working directory's modules ahead of the standard ones.
_START = (
    "import sys; first = sys.path.pop(0) if not sys.flags.safe_path else None\n"
    "from ctrlkit.studies.worker import main\n"
    "main(first)"
)


@dataclass(frozen=True)
class Task:
    """One run. `work` and what it returns must pickle."""

    identity: Hashable
    seed: int
    work: Callable[[], Any]


@dataclass(frozen=True)
class Finished:
    """What became of a task."""

    identity: Hashable
    value: Any
    failure: str | None
    """Why there is no value: an exception, or the death of the process."""
    log: str
    """The end of its standard error."""


def seed_of(*identity: str | int) -> int:
    """Return the seed of a run. It follows from what the run is, and not from when or where it runs."""
    return int.from_bytes(hashlib.sha256(json.dumps(identity).encode()).digest()[:4])


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_tasks(tasks: Iterable[Task], workers: int | None = None) -> Generator[Finished, None, None]:
    """Yield the tasks as they finish. Closing the generator, or Ctrl-C, ends those that still run.

    A `CtrlkitError` in a task is the user's mistake and would recur in all, so it is raised here.
    """
    workers = available_cores() if workers is None else count("workers", workers)
    waiting = iter(tasks)
    running: list[_Process] = []
    with _exiting_on_signals():
        try:
            while True:
                for task in islice(waiting, workers - len(running)):
                    running.append(_Process(task))
                if not running:
                    return
                time.sleep(_POLL_SECONDS)
                for process in [process for process in running if process.has_ended()]:
                    finished = process.result()
                    process.close()
                    running.remove(process)
                    yield finished
        finally:
            for process in running:
                process.close()


class _Process:
    """A task's process. It is no child of `multiprocessing`, so it can start pools as any program can."""

    def __init__(self, task: Task) -> None:
        self._identity, self._deadline = task.identity, math.inf
        self._temporary = TemporaryDirectory(prefix="ctrlkit-", ignore_cleanup_errors=True)
        self._folder = folder = Path(self._temporary.name)
        (folder / "task").write_bytes(pickle.dumps(task.work))
        environment = os.environ | {
            "MPLBACKEND": "Agg",
            # The order of a set of strings is one more source of chance.
            "PYTHONHASHSEED": str(task.seed),
            # What a killed run leaves behind goes with its folder.
            "TMPDIR": str(folder),
        }
        with (folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, str(folder)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                env=environment,
                # Its own group hears no Ctrl-C, and can be ended with all the processes that it started.
                start_new_session=True,
            )

    def has_ended(self) -> bool:
        if self._deadline == math.inf and (self._folder / "ended").exists():
            self._deadline = time.monotonic() + _EXIT_SECONDS
        return self._process.poll() is not None or time.monotonic() > self._deadline

    def result(self) -> Finished:
        with (self._folder / "log").open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _LOG_BYTES, 0))
            log = file.read().decode(errors="replace").strip()
        if not (self._folder / "ended").exists():
            return Finished(self._identity, None, _death(self._process.returncode), log)
        value, failure, mistake = pickle.loads((self._folder / "result").read_bytes())
        if mistake is not None:
            raise mistake
        return Finished(self._identity, value, failure, log)

    def close(self) -> None:
        if hasattr(os, "killpg"):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        self._temporary.cleanup()


def _death(status: int) -> str:
    if status < 0:
        return f"its process was killed by signal {-status} ({signal.strsignal(-status)})"
    return f"its process ended abruptly with status {status}"


@contextmanager
def _exiting_on_signals() -> Iterator[None]:
    """Turn `kill`, and a terminal that closes, into an exit that cleans up."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in numbers if in_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
