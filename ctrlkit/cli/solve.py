"""`ctrlkit solve`: one run of an optimizer on a problem."""

import json
import math
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from ctrlkit.cli.exits import INTERRUPTED
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.optimizers.minimize import minimize
from ctrlkit.optimizers.result import Interrupted, Result
from ctrlkit.problems.catalogue import problem as named_problem
from ctrlkit.problems.user_file import load_problem, names_a_file


def command(
    problem: Annotated[
        str, typer.Argument(metavar="PROBLEM", help="A name from `ctrlkit list`, or FILE.py:NAME.")
    ],
    dim: Annotated[int | None, typer.Option(help="The number of variables.")] = None,
    bounds: Annotated[
        str | None, typer.Option(metavar="LOW,HIGH", help="The range of every variable.")
    ] = None,
    optimizer: Annotated[
        str | None, typer.Option(help="By default dcn-thr, or nsga2 for several objectives.")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="An option of the optimizer.")
    ] = None,
    control: Annotated[
        list[str] | None,
        typer.Option(metavar="SPEC", help="A preset, rule file or control file: fuzzy-a:th."),
    ] = None,
    evaluations: Annotated[
        float | None,
        typer.Option(metavar="N", help="The budget; by default 1,000 a variable, and 10,000 or more."),
    ] = None,
    generations: Annotated[int | None, typer.Option(help="A budget in generations.")] = None,
    target: Annotated[float | None, typer.Option(help="Stop at this fitness.")] = None,
    seed: Annotated[int, typer.Option(help="One seed gives one result.")] = 0,
    data_dir: Annotated[
        Path | None, typer.Option(help="The folder of the official shifts and rotations.")
    ] = None,
    trace: Annotated[Path | None, typer.Option(metavar="F.csv", help="Write the run's course here.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Run an optimizer on a problem, and print the best solution."""
    if data_dir is not None and names_a_file(problem):
        raise CtrlkitError(
            f"--data-dir is for the benchmark suites, and {problem} is your own. Leave it out."
        )
    options, box = dict(map(_setting, settings or [])), None if bounds is None else _pair(bounds)
    # What the user's own function prints must not end up inside the JSON.
    with redirect_stdout(sys.stderr if as_json else sys.stdout):
        try:
            result = minimize(
                load_problem(problem, dim, box, seed)
                if names_a_file(problem)
                else named_problem(problem, dim, box, data_dir),
                optimizer=optimizer,
                options=options,
                control=control,
                evaluations=evaluations,
                generations=generations,
                target=target,
                seed=seed,
                trace=trace,
                progress=True,
            )
        except Interrupted as interruption:
            result = interruption.result
    print(_as_json(result) if as_json else _as_text(result))
    for line in (*result.report, *(f"Warning: {warning}" for warning in result.warnings)):
        print(line, file=sys.stderr)
    if result.stopped == "interrupted":
        print("Interrupted: this is the best so far.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED)


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise CtrlkitError(f"--set takes NAME=VALUE, such as population=20, not {text!r}.")
    for read in (json.loads, float):
        try:
            return name.strip(), read(value)
        except ValueError:
            continue
    return name.strip(), value.strip()


def _pair(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        raise CtrlkitError(f"--bounds takes LOW,HIGH, such as -5,5, not {text!r}.") from None
    return low, high


def _as_json(result: Result) -> str:
    fields = {
        # JSON has no NaN.
        "fun": None if result.x is None else np.asarray(result.fun).tolist(),
        "error": result.error if result.error is None or math.isfinite(result.error) else None,
        "nfev": result.nfev,
        "generations": result.generations,
        "stopped": result.stopped,
        "x": np.asarray(result.x).tolist(),
    }
    return json.dumps(fields, default=str)


def _as_text(result: Result) -> str:
    if np.ndim(result.fun):
        rows = {"front": f"{len(result.fun)} non-dominated points (--json gives all, with their x)"}
        rows["fun"] = _brief(result.fun)
    else:
        rows = {"fun": f"{result.fun:.10g}", "error": "" if result.error is None else f"{result.error:.6g}"}
        rows["x"] = "" if result.x is None else _brief(result.x)
    rows["nfev"] = f"{result.nfev} in {result.generations} generations"
    return "\n".join(f"{name:7}{text}" for name, text in rows.items() if text)


def _brief(values: Any) -> str:
    return np.array2string(np.asarray(values), precision=6, threshold=30, prefix=" " * 7, max_line_width=100)
