"""Runs the searches of `searches/` under control, each in a process of its own, and keeps the results."""

import hashlib
import io
import json
import multiprocessing
import pkgutil
import runpy
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from rich.console import Console
from rich.progress import track

ROOT = Path(__file__).resolve().parents[1]
SEARCHES = ROOT / "benchmarks" / "searches"
CACHE = ROOT / "build" / "deap_searches"
SETS = ("tuning", "held_out")
WORKERS = 2
MOST_RATIO = 1.05

_CONTROL_CODE = ("ctrlkit/core", "ctrlkit/fuzzy", "ctrlkit/controllers", "adapters/deap", "rules")
_LIBRARIES = ("numpy.random", "moocore", "deap.algorithms", "deap.creator", "deap.gp", "deap.tools")
_PACKAGES = ("ctrlkit.core", "ctrlkit.controllers", "ctrlkit.adapters.deap")

Fixed = tuple[tuple[str, float], ...]
Item = TypeVar("Item")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Search:
    """A script, and the settings that it was written with."""

    path: Path
    generations: int
    settings: Fixed
    exclusive_rates: bool

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def group(self) -> str:
        return self.path.parent.name


@dataclass(frozen=True)
class Run:
    """A search under a control. With `evaluations` it uses just that many, else its own generations."""

    search: Search
    seed: int
    control: str = "off"
    fixed: Fixed = ()
    evaluations: int | None = None


class Result(NamedTuple):
    score: float
    evaluations: int
    error: str = ""
    unbounded: int = 0
    """The evaluations of an earlier try that spent too many, and that this one replaces."""


def find_searches(groups: Sequence[str], only: Sequence[str] = ()) -> list[Search]:
    """Return the searches of some sets, or those of them that `only` names."""
    paths = [path for group in groups for path in sorted((SEARCHES / group).glob("*.py"))]
    known = {path.stem: path for path in paths if path.stem != "shared"}
    if missing := [name for name in only if name not in known]:
        raise SystemExit(f"There is no search {missing[0]!r}. Choose from: {', '.join(known)}.")
    _preload()
    return list(_in_processes(_describe, [path for name, path in known.items() if name in only or not only]))


def at_equal_evaluations(runs: Sequence[Run]) -> dict[Run, Result]:
    """Return each run's result for the evaluations that the plain script uses on the same seed.

    `auto` promises to keep to them itself, so it is run as a user would run it, and held to the
    number only where it spends over 5% more.
    """
    plain = _results(Run(run.search, run.seed) for run in runs)
    if failed := [f"{run.search.path}: {result.error}" for run, result in plain.items() if result.error]:
        raise SystemExit(f"A plain script failed. {failed[0]}")
    budgets = {run: plain[Run(run.search, run.seed)].evaluations for run in runs}
    bounded = {run: replace(run, evaluations=budgets[run]) for run in runs}
    tries = {run: run if run.control in ("off", "auto") and not run.fixed else bounded[run] for run in runs}
    first = _results(tries.values())
    results = {run: first[tries[run]] for run in runs}
    over = [run for run in runs if results[run].evaluations > MOST_RATIO * budgets[run]]
    second = _results(bounded[run] for run in over)
    return results | {run: second[bounded[run]]._replace(unbounded=results[run].evaluations) for run in over}


def _results(runs: Iterable[Run]) -> dict[Run, Result]:
    files = {run: CACHE / f"{_key(run)}.json" for run in runs}
    results = {run: Result(*json.loads(file.read_text())) for run, file in files.items() if file.exists()}
    if not (missing := [run for run in files if run not in results]):
        return results
    CACHE.mkdir(parents=True, exist_ok=True)
    console = Console(stderr=True)
    finished = zip(missing, _in_processes(_execute, missing), strict=True)
    for run, result in track(
        finished, "Running", len(missing), False, console, transient=True, disable=not console.is_terminal
    ):
        results[run] = result
        if not result.error:
            # An interrupt must not leave half a file.
            draft = files[run].with_suffix(".draft")
            draft.write_text(json.dumps(result))
            draft.replace(files[run])
    return results


def _in_processes(work: Callable[[Item], Answer], items: Sequence[Item]) -> Iterator[Answer]:
    # A search leaves classes, modules and patches behind, so no process serves twice.
    with multiprocessing.get_context("fork").Pool(WORKERS, maxtasksperchild=1) as pool:
        yield from pool.imap(work, items)


def _preload() -> None:
    """Import what every run needs, and note its version at the same moment."""
    _control_digest()
    for name in _LIBRARIES:
        import_module(name)
    for package in _PACKAGES:
        for module in pkgutil.iter_modules(import_module(package).__path__, f"{package}."):
            # Plots would make every process slower to fork.
            if "plot" not in module.name:
                import_module(module.name)


def _describe(path: Path) -> Search:
    sys.path.insert(0, str(path.parent))
    names = runpy.run_path(str(path))
    settings = {name.lower(): names[name] for name in ("CXPB", "MUTPB") if name in names}
    for alias in ("mutate", "select"):
        keywords = getattr(names["toolbox"], alias).keywords
        knobs = keywords.keys() & {"sigma", "eta", "indpb", "tournsize"}
        settings |= {f"{alias}.{knob}": keywords[knob] for knob in sorted(knobs)}
    return Search(path, names["NGEN"], tuple(settings.items()), exclusive_rates="LAMBDA" in names)


def _execute(run: Run) -> Result:
    from ctrlkit.adapters.deap import launch
    from ctrlkit.adapters.deap.script import Script
    from ctrlkit.adapters.deap.settings import Settings

    options: dict[str, Any] = {"control": (run.control,), "fixed": dict(run.fixed), "seed": run.seed}
    arguments: tuple[str, ...] = ()
    if run.evaluations is not None:
        arguments = ("--evaluations", str(run.evaluations))
        options["generations"] = run.search.generations
    output, errors = io.StringIO(), io.StringIO()
    try:
        with redirect_stdout(output), redirect_stderr(errors):
            outcome = launch.run(Script(str(run.search.path), arguments), Settings(**options))
    except (Exception, SystemExit) as error:
        return _failure(traceback.format_exception_only(error)[-1])
    if outcome.status:
        last_line = errors.getvalue().strip().rpartition("\n")[2]
        return _failure(f"status {outcome.status}. {last_line}")
    if (run.control != "off" or run.fixed) and not outcome.controlled:
        return _failure("nothing was controlled")
    printed = dict(line.split() for line in output.getvalue().splitlines())
    return Result(float(printed["score"]), int(printed["evaluations"]))


def _failure(message: str) -> Result:
    return Result(float("nan"), 0, message.strip())


def _key(run: Run) -> str:
    code = "" if run.control == "off" else _control_digest() + _spec_digest(run.control)
    parts = (_search_digest(run.search.path), run.control, run.fixed, run.seed, run.evaluations, code)
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


@cache
def _search_digest(path: Path) -> str:
    return _digest([path, *sorted((SEARCHES / "shared").glob("*.py"))])


@cache
def _control_digest() -> str:
    files = [file for folder in _CONTROL_CODE for file in sorted((ROOT / folder).rglob("*"))]
    return _digest(file for file in files if file.suffix in (".py", ".yaml"))


@cache
def _spec_digest(spec: str) -> str:
    file = Path(spec.partition(":")[0])
    return _digest([file]) if file.is_file() else ""


def _digest(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()
