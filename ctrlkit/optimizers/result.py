"""What a search returns."""

from dataclasses import dataclass, field
from typing import Any

from ctrlkit.core.host_control import HostControl
from ctrlkit.core.trace import Trace
from ctrlkit.optimizers.run import Run


@dataclass(frozen=True, eq=False)
class Result:
    """With several objectives, `x` and `fun` have a row for each non-dominated member."""

    x: Any = field(repr=False)
    """The best candidate; None if none had a finite fitness."""
    fun: Any
    """Its fitness, or else NaN."""
    error: float | None
    """How far that is from the problem's optimum, where one is known."""
    nfev: int
    generations: int
    """The generations after the first population."""
    stopped: str
    """"evaluations", "generations", "target", "interrupted", or a hook's own reason."""
    trace: Trace = field(repr=False)
    report: list[str] = field(repr=False)
    """The controllers' sentences on what they did."""
    warnings: list[str]
    """What kept the search or its controllers from working well."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. It still stops a loop over many runs; `result` has the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def result_of(run: Run, control: HostControl) -> Result:
    """Return the result of a run that has ended."""
    x, fun = run.solution()
    problem, warnings = run.problem, control.warnings()
    error = None
    if x is None and run.evaluations:
        warnings.append(f"None of the {run.evaluations} evaluations of {problem.name} was finite.")
    elif x is not None and problem.objectives == 1 and problem.optimum is not None:
        cost, lowest = problem.costs([fun, problem.optimum])[:, 0].tolist()
        error = cost - lowest
    generations, stopped = max(run.generation, 0), run.stopped or "interrupted"
    return Result(
        x, fun, error, run.evaluations, generations, stopped, control.trace, control.report(), warnings
    )
