"""The closing summary: what was controlled, how it went, and what it cost."""

import os
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ctrlkit.adapters.deap.outcome import Outcome, SearchOutcome
from ctrlkit.adapters.deap.settings import Settings
from ctrlkit.core.parameters import Choice, label

_BARS = "▁▂▃▄▅▆▇█"
# A smaller share of a range than this does not fill the height of a course.
_LEAST_RISE = 0.02
_COURSE_WIDTH = 20
_MOST_IN_FULL = 3
_MANY = 5
_WIDTH = 100


def summary(outcome: Outcome, settings: Settings, encoding: str | None = "utf-8") -> str:
    """Return the summary as text for a stream with that encoding."""
    searches = outcome.searches
    asked = ", ".join(spec if isinstance(spec, str) else type(spec).__name__ for spec in settings.control)
    lines = [f"ctrlkit: control {asked}" + (", interrupted" if outcome.interrupted else "")]
    shown = (
        searches if len(searches) <= _MOST_IN_FULL else [max(searches, key=lambda search: len(search.trace))]
    )
    if shown is not searches:
        lines += [f"  {len(searches)} searches{_spread(searches)}. The longest:"]
    for search in shown:
        lines += _search(search, settings, numbered=len(searches) > 1)
    if searches:
        plain = outcome.evaluations + sum(
            search.plain_evaluations - search.evaluations for search in searches
        )
        beside = "the same" if plain == outcome.evaluations else f"about {plain:,}"
        lines.append(f"  evaluations: {outcome.evaluations:,} (the plain script would have used {beside})")
    lines += wrapped(f"Warning: {warning}" for warning in warnings(outcome, settings))
    if outcome.status == 1 and outcome.controlled:
        lines += wrapped(["The script failed under control. `--control off` shows whether it fails without."])
    if outcome.asked and not outcome.controlled:
        lines += wrapped([f"Nothing was controlled. {why_uncontrolled(outcome)}"])
    text = "\n".join(lines)
    return (
        text
        if (encoding or "").lower().startswith("utf")
        else text.translate(str.maketrans(_BARS, "_.-:=+*#"))
    )


def warnings(outcome: Outcome, settings: Settings) -> list[str]:
    """Return each distinct warning once."""
    found = list(outcome.warnings)
    for search in outcome.searches:
        found += [*filter(None, [search.failure]), *search.warnings]
        if outcome.controlled and search.refusal is not None:
            found.append(
                f"The controllers did not start in the search at {short(search.place)}. {search.refusal}"
            )
    brief = sum(len(search.trace) <= 2 for search in outcome.searches)
    if brief >= _MANY and 2 * brief > len(outcome.searches) and not settings.glance:
        found.append(
            f"{brief:,} searches ended after one generation, too soon for any controller. If they are one "
            "search, its loop hides the individuals' descent: copy them with toolbox.clone."
        )
    reached = {name for search in outcome.searches for name, knob in search.knobs.items() if knob.replaced}
    if outcome.controlled:
        found += [
            f"--set {name} had no effect: the script never used it."
            for name in settings.fixed
            if name not in reached
        ]
    return list(dict.fromkeys(found))[:10]


def why_uncontrolled(outcome: Outcome) -> str:
    """Return the reason that no controlled value reached the script."""
    if outcome.warnings or any(search.failure for search in outcome.searches):
        return "See the warning above."
    if not outcome.searches:
        if outcome.evaluations:
            return (
                f"In {outcome.evaluations:,} evaluations the script called neither varAnd nor varOr, nor any "
                "crossover or mutation that ctrlkit knows. CMA-ES, PSO and the like have no such parameters."
            )
        return "The script ran no DEAP search: it never set a fitness. Is its main function called?"
    if refusal := next((search.refusal for search in outcome.searches if search.refusal), None):
        return refusal
    names = list(dict.fromkeys(name for search in outcome.searches for name in search.knobs))
    if not names:
        return (
            "Its loop has no probability gate, and its operators have no keyword that ctrlkit knows. "
            "A control file can give any numeric keyword a range: see `ctrlkit inspect`."
        )
    if max(len(search.trace) for search in outcome.searches) <= 2:
        return "The search ended before control could start."
    return f"The control took none of the parameters that the script used. It has: {', '.join(names)}."


def short(place: str) -> str:
    """Return a `file:line` relative to the working directory, where it lies under it."""
    try:
        return place.removeprefix(f"{Path.cwd()}{os.sep}")
    except OSError:
        # The script has moved to a folder and removed it.
        return place


def aligned(rows: Sequence[Sequence[str]], indent: str = "  ") -> list[str]:
    """Return rows as lines with their columns flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [(indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def wrapped(sentences: Iterable[str], indent: str = "  ") -> list[str]:
    """Return sentences as lines that fit a terminal."""
    return [
        textwrap.fill(
            text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
        )
        for text in sentences
    ]


def _search(search: SearchOutcome, settings: Settings, numbered: bool) -> list[str]:
    trace = search.trace
    title = f"search {trace.run}: " if numbered else ""
    generations = int(trace["generation"][-1]) if len(trace) else 0
    length = f"{generations:,} generation{'s' * (generations != 1)}"
    lines = [f"  {title}{search.loop} at {short(search.place)}, {length}"]
    rows = [
        _course(search, name, settings) for name in search.knobs if name in trace.parameters and len(trace)
    ]
    if rows:
        lines += aligned([("parameter", "script", "course", "lowest", "highest", "last"), *rows], "    ")
    measured = [
        f"{name} {rate.asked:.2f} asked, {rate.measured:.2f} measured" for name, rate in search.rates.items()
    ]
    lines += wrapped([*([f"Mean rates: {'; '.join(measured)}."] if measured else []), *search.report], "    ")
    spared = [
        name for name, knob in search.knobs.items() if knob.parameter.role and name not in search.controlled
    ]
    if spared and tuple(settings.control) == ("auto",) and len(trace) > 2:
        remedy = f"A SPEC can name one, as in --control hh-eli:{spared[0]}."
        lines += wrapped(
            [f"auto found no safe way to move {', '.join(spared)} in this loop. {remedy}"], "    "
        )
    if len(trace):
        what = "best fitness" if search.objectives == 1 else "hypervolume"
        lines.append(f"    {what}: {trace['best'][-1]:.8g} (from {trace['best'][0]:.8g})")
    return lines


def _course(search: SearchOutcome, name: str, settings: Settings) -> tuple[str, ...]:
    knob, parameter, values = search.knobs[name], search.ranges[name], search.trace[name]
    own = label(knob.value)
    if name not in search.controlled:
        state = f"set to {label(settings.fixed[name])}" if name in settings.fixed else "left alone"
        return (
            name,
            own,
            "the script varies it" if knob.varies and name not in settings.fixed else state,
            "",
            "",
            "",
        )
    if isinstance(parameter, Choice):
        used = [label(value) for value in values]
        commonest = max(dict.fromkeys(used), key=used.count)
        return name, own, f"mostly {commonest}", "", "", used[-1]
    heights = np.array(
        [part.mean() for part in np.array_split(parameter.to_unit(values), min(_COURSE_WIDTH, len(values)))]
    )
    levels = (heights - heights.min()) / max(np.ptp(heights), _LEAST_RISE) * (len(_BARS) - 1)
    bars = "".join(_BARS[round(level)] for level in levels)
    return name, own, bars, *(label(value.item()) for value in (values.min(), values.max(), values[-1]))


def _spread(searches: Sequence[SearchOutcome]) -> str:
    bests = sorted(search.trace["best"][-1] for search in searches if len(search.trace))
    return (
        f", with best values from {bests[0]:.6g} to {bests[-1]:.6g} (median {np.median(bests):.6g})"
        if bests
        else ""
    )
