"""A comparison as a verdict, as text and as JSON."""

import json
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ctrlkit.adapters.deap.summary import aligned, wrapped
from ctrlkit.studies.comparison import Arm, Comparison
from ctrlkit.studies.contrast import Contrast
from ctrlkit.studies.statistics import magnitude

# A control that changes the evaluations by more than this share is remarked on.
_NOTABLE = 0.1


def verdict(comparison: Comparison) -> str:
    """Return one line that says whether control helped."""
    controls = comparison.controls
    tested = sorted(
        ((arm, arm.contrast) for arm in controls if arm.contrast is not None),
        key=lambda pair: (pair[0].finding != "better", pair[0].finding == "worse", -pair[1].effect),
    )
    if comparison.uncontrolled:
        return f"Nothing was controlled, so there is nothing to compare. {_why_uncontrolled(controls[0])}"
    if not tested:
        who = "the controlled runs" if comparison.plain.finished else "the plain script"
        return f"No verdict: {who} failed."
    arm, found = tested[0]
    figures = f"A = {found.effect:.2f}, {magnitude(found.effect)}; p = {arm.p:.2g}; {found.runs} runs"
    figures += f"; {len(arm.failures)} more failed under it" if arm.failures else ""
    several = len(tested) > 1
    if arm.finding == "better":
        return f"Control helped: {arm.label} {_gain(found)} ({figures})."
    if arm.finding == "worse":
        who = f"every control, even {arm.label}," if several else arm.label
        return f"Control did not help: {who} did worse than the plain script ({figures})."
    if arm.finding == "not varied":
        return "No verdict: every seed gave the same plain run. Remove the script's own seeding."
    if arm.finding == "too few runs":
        return f"No verdict: too few runs to tell whether {arm.label} helps ({figures}). Raise --runs."
    who = f"the best control, {arm.label}," if several else arm.label
    hint = " More --runs may tell." if magnitude(found.effect) in ("medium", "large") else ""
    return f"Control did not help: {who} made no significant difference ({figures}).{hint}"


def as_text(comparison: Comparison) -> str:
    """Return the table, the remarks and, last, the verdict."""
    lines = []
    if first := next((arm.contrast for arm in comparison.controls if arm.contrast), None):
        search = first.searches[0]
        what = "hypervolume, as a share of the plain run's last" if search.hypervolume else "best fitness"
        way = "higher" if search.higher_is_better else "lower"
        lines += [f"{comparison.script}: median {what}, at equal evaluations; {way} is better", ""]
        head = ("control", "runs", "evaluations", "plain", "controlled", "A", "p", "finding")
        lines += [*aligned([head, *map(_row, comparison.controls)]), ""]
    remarks = wrapped(_remarks(comparison))
    for arm in (comparison.plain, *comparison.controls):
        if failures := arm.failures:
            number, why = next(iter(failures.items()))
            remarks.append(f"  {arm.label}: {len(failures)} of {len(arm.runs)} runs failed. In run {number},")
            remarks[-1] += " " + textwrap.indent(why, "    ").lstrip()
    return "\n".join([*lines, *remarks, *[""] * bool(remarks), verdict(comparison)])


def as_json(comparison: Comparison) -> str:
    """Return everything, with a value for each run."""
    fields = {
        "script": comparison.script,
        "verdict": verdict(comparison),
        "helped": any(arm.finding == "better" for arm in comparison.controls),
        "seeds": comparison.seeds,
        "plain_failures": comparison.plain.failures,
        "controls": [
            {"control": arm.label, "finding": arm.finding, "failures": arm.failures, **_figures(arm)}
            for arm in comparison.controls
        ],
        "remarks": list(_remarks(comparison)),
    }
    # JSON has no infinity.
    return json.dumps(json.loads(json.dumps(fields), parse_constant=lambda _: None))


def _figures(arm: Arm) -> dict[str, Any]:
    found = arm.contrast
    if found is None:
        return {"runs": 0, "test": None, "p": None, "A": None, "searches": []}
    searches = list(map(asdict, found.searches))
    return {"runs": found.runs, "test": found.test, "p": arm.p, "A": found.effect, "searches": searches}


def _row(arm: Arm) -> tuple[str, ...]:
    if (found := arm.contrast) is None:
        return arm.label, *["-"] * 6, arm.finding
    search = found.searches[0]
    plain, controlled = (_median(side.best) for side in (search.plain, search.controlled))
    digits = next(
        (n for n in range(4, 18) if plain == controlled or f"{plain:.{n}g}" != f"{controlled:.{n}g}"), 4
    )
    cells = [_figure(median, digits) for median in (plain, controlled)]
    if plain == controlled:
        cells = [
            f"{cells[0]} after {_median(side.found_at):,.0f}" for side in (search.plain, search.controlled)
        ]
    evaluations = f"{_median(search.evaluations):,.0f}"
    return arm.label, str(found.runs), evaluations, *cells, f"{found.effect:.2f}", f"{arm.p:.2g}", arm.finding


def _gain(found: Contrast) -> str:
    plain, controlled = found.searches[0].plain, found.searches[0].controlled
    theirs, ours = _median(plain.found_at), _median(controlled.found_at)
    if len(found.searches) == 1 and _median(plain.best) == _median(controlled.best) and ours < theirs:
        return f"reached the plain script's best in {1 - ours / theirs:.0%} fewer evaluations"
    return "beat the plain script at equal evaluations"


def _remarks(comparison: Comparison) -> Iterator[str]:
    counts = {
        len(run.courses) for arm in (comparison.plain, *comparison.controls) for run in arm.finished.values()
    }
    if max(counts, default=0) > 1 and not comparison.uncontrolled:
        span = " to ".join(map(str, sorted({min(counts), max(counts)})))
        yield f"A run has {span} searches. The test weighs all that runs share; the table shows the first."
    for arm in comparison.controls:
        yield from (f"{arm.label}: {remark}" for remark in _remarks_on(arm, comparison))


def _remarks_on(arm: Arm, comparison: Comparison) -> Iterator[str]:
    runs = list(arm.finished.values())
    if (idle := sum(bool(run.uncontrolled) for run in runs)) and not comparison.uncontrolled:
        yield f"nothing was controlled in {idle} of {len(runs)} runs. {_why_uncontrolled(arm)}"
    if broken := [run for run in runs if run.broke_down]:
        yield f"a controller failed in {len(broken)} of {len(runs)} runs."
    # Warnings carry each run's own figures, so those of one run stand for all.
    yield from next((run.warnings for run in [*broken, *runs] if run.warnings), [])
    if (found := arm.contrast) is None:
        return
    search = found.searches[0]
    if found.test == "Wilcoxon":
        yield "runs are compared seed by seed, so A is the share of seeds won, and p is Wilcoxon's."
    share = _median(search.controlled.spent) / max(_median(search.plain.spent), 1)
    if abs(share - 1) > _NOTABLE:
        ours, theirs = (_figure(_median(side.last), 6) for side in (search.controlled, search.plain))
        yield f"by its end it used {share:.0%} of the plain evaluations, for {ours} (plain: {theirs})."


def _why_uncontrolled(arm: Arm) -> str:
    if arm.settings.control == ("off",) and not arm.settings.fixed:
        return "The control 'off' with no --set is the plain script."
    return next(run.uncontrolled for run in arm.finished.values() if run.uncontrolled)


def _median(values: Sequence[float]) -> float:
    return float(np.median(values))


def _figure(value: float, digits: int) -> str:
    if not math.isfinite(value):
        return "none"
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e12 else f"{value + 0.0:.{digits}g}"
