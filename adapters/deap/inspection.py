"""What can be controlled in a script, going by its first few generations."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ctrlkit.adapters.deap.knobs import NEEDS_RANGE, Knob
from ctrlkit.adapters.deap.launch import run
from ctrlkit.adapters.deap.outcome import Outcome, SearchOutcome
from ctrlkit.adapters.deap.script import Script
from ctrlkit.adapters.deap.settings import Settings
from ctrlkit.adapters.deap.summary import aligned, short, warnings, why_uncontrolled, wrapped
from ctrlkit.core.parameters import Numeric, label

_SETTINGS = Settings(control=("off",), glance=True)


def inspect(script: Script) -> Outcome:
    """Run a script's first few generations, with its standard output hidden."""
    with _silence():
        return run(script, _SETTINGS)


def findings(outcome: Outcome) -> dict[str, Any]:
    """Return what was found as plain data. Searches that are alike, such as islands, are given once."""
    alike = {(search.place, *search.knobs): search for search in reversed(outcome.searches)}
    searches = list(reversed(alike.values()))
    controllable = any(search.knobs for search in searches)
    return {
        "searches": [_search(search) for search in searches],
        "warnings": warnings(outcome, _SETTINGS),
        "reason": None if controllable else why_uncontrolled(outcome),
        "control_file": _control_file(searches[0]) if searches else None,
    }


def as_text(found: dict[str, Any]) -> str:
    """Return findings for a terminal."""
    lines = []
    for search in found["searches"]:
        length = search["generations"]
        lines += [f"Loop: {search['loop']} at {search['place']}"]
        lines += [f"Generations: {f'{length:,}' if length else 'unknown (wrap takes --generations)'}", ""]
        if rows := [_row(parameter) for parameter in search["parameters"]]:
            lines += [*aligned([("parameter", "value", "range", "role", "set at"), *rows]), ""]
        if search["not_controllable"]:
            lines += ["Cannot be controlled:", *aligned(list(search["not_controllable"].items())), ""]
    if found["warnings"]:
        lines += ["Warnings:", *wrapped(found["warnings"]), ""]
    if found["reason"]:
        lines += [*wrapped([f"Nothing can be controlled. {found['reason']}"], indent=""), ""]
    if found["control_file"]:
        lines += ["A control file to start from. Save it, and give its name to `wrap --control`:", ""]
        lines += [found["control_file"]]
    return "\n".join(lines).rstrip()


def _search(search: SearchOutcome) -> dict[str, Any]:
    refused = dict(search.refused)
    for rate, operator in (("cxpb", "crossover"), ("mutpb", "mutation")):
        if rate not in search.knobs:
            refused.setdefault(rate, f"no `if random.random() < X` was found in front of a {operator}")
    for size in ("mu", "lambda_"):
        if size not in search.knobs:
            refused.setdefault(size, "the script's own loop decides it")
    return {
        "loop": search.loop,
        "place": short(search.place),
        "generations": search.budget,
        "objectives": search.objectives,
        "parameters": [
            _parameter(knob, knob.parameter)
            for knob in search.knobs.values()
            if isinstance(knob.parameter, Numeric)
        ],
        "not_controllable": refused,
        "rates": {name: rate._asdict() for name, rate in search.rates.items()},
    }


def _parameter(knob: Knob, parameter: Numeric) -> dict[str, Any]:
    return {
        "name": knob.name,
        "value": knob.value,
        "low": parameter.low,
        "high": parameter.high,
        "log": parameter.log,
        "role": parameter.role,
        "varies": knob.varies,
        "place": short(knob.place),
    }


def _row(parameter: dict[str, Any]) -> tuple[str, ...]:
    span = f"{label(parameter['low'])}..{label(parameter['high'])}" + (", log" if parameter["log"] else "")
    value = label(parameter["value"]) + (", then varies" if parameter["varies"] else "")
    return parameter["name"], value, span, parameter["role"] or "-", parameter["place"]


def _control_file(search: SearchOutcome) -> str | None:
    ranges = {
        name: knob.parameter for name, knob in search.knobs.items() if isinstance(knob.parameter, Numeric)
    }
    unranged = [name for name, reason in search.refused.items() if reason == NEEDS_RANGE]
    if not ranges and not unranged:
        return None
    lines = ["version: 1", "parameters:"]
    for name, parameter in ranges.items():
        low, high = (
            min(float(f"{parameter.low:.3g}"), parameter.initial),
            max(parameter.high, parameter.initial),
        )
        lines.append(
            f"  {name}: {{low: {low:.10g}, high: {high:.10g}{', log: true' if parameter.log else ''}}}"
        )
    lines += [f"  # {name}: {{low: ..., high: ...}}" for name in unranged]
    example = "mutpb" if "mutpb" in ranges else next(iter([*ranges, *unranged]))
    lines += ["controllers:", "  - auto  # takes each parameter that has a role and no other controller"]
    lines += [f"  # - {{use: hyper-heuristic, parameter: {example}}}"]
    return "\n".join(lines)


@contextmanager
def _silence() -> Iterator[None]:
    """Send standard output nowhere, also that of compiled code and of child processes."""
    sys.stdout.flush()
    stdout, kept = sys.stdout, os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        sys.stdout = nowhere
        try:
            yield
        finally:
            stdout.flush()
            sys.stdout = stdout
            os.dup2(kept, 1)
            os.close(kept)
