"""`minimize`: one search, from a problem to a result."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from ctrlkit.core import registry
from ctrlkit.core.checks import count
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.host import ControlSpec
from ctrlkit.optimizers.control_hook import ControlHook
from ctrlkit.optimizers.driver import drive
from ctrlkit.optimizers.hooks import Callback, Hook, Target
from ctrlkit.optimizers.optimizer import Optimizer
from ctrlkit.optimizers.reporting import ProgressBar, TraceWriter
from ctrlkit.optimizers.result import Interrupted, Result, result_of
from ctrlkit.optimizers.run import Run
from ctrlkit.problems.catalogue import problem as named_problem
from ctrlkit.problems.problem import Problem

_EVALUATIONS_A_VARIABLE = 1000
_LEAST_DEFAULT_EVALUATIONS = 10_000


def minimize(
    problem: Problem | str | Callable[[Any], Any],
    bounds: ArrayLike | None = None,
    *,
    optimizer: str | type[Optimizer] | None = None,
    options: Mapping[str, Any] | None = None,
    control: ControlSpec = None,
    evaluations: float | None = None,
    generations: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    hooks: Iterable[Hook | Callable[[Run], object]] = (),
    trace: str | PathLike[str] | None = None,
    progress: bool = False,
) -> Result:
    """Search a problem, a registered problem's name, or a function within `bounds`.

    The optimizer is `dcn-thr` by default, or `nsga2` for a problem known to have several objectives.
    The search ends at `evaluations`, `generations` or the fitness `target`, whichever comes first. With no
    budget it gets 1,000 evaluations a variable, and at least 10,000. `trace` is a CSV file to write.
    Ctrl-C raises a `KeyboardInterrupt` whose `result` has the best so far.
    """
    problem = _problem(problem, bounds)
    if evaluations is None and generations is None:
        variables = 0 if problem.bounds is None else len(problem.bounds)
        evaluations = max(_EVALUATIONS_A_VARIABLE * variables, _LEAST_DEFAULT_EVALUATIONS)
    run = Run(
        _optimizer(optimizer, problem)(problem, options, seed),
        None if evaluations is None else count("evaluations", evaluations),
        None if generations is None else count("generations", generations),
    )
    controlling = ControlHook(run, control, seed)
    chain = [controlling, *([] if target is None else [Target(target)]), *_hooks(hooks)]
    if trace is not None:
        chain.append(TraceWriter(controlling.control.trace, trace))
    if progress:
        chain.append(ProgressBar())
    try:
        drive(run, chain)
    except KeyboardInterrupt:
        run.stopped = "interrupted"
        raise Interrupted(result_of(run, controlling.control)) from None
    return result_of(run, controlling.control)


def _problem(given: Problem | str | Callable[[Any], Any], bounds: ArrayLike | None) -> Problem:
    if isinstance(given, str):
        return named_problem(given, bounds=bounds)
    if not isinstance(given, Problem):
        return Problem(given, bounds)
    if bounds is not None:
        raise CtrlkitError(f"{given.name} is a problem already. Give the bounds where you make it.")
    return given


def _optimizer(given: str | type[Optimizer] | None, problem: Problem) -> type[Optimizer]:
    if given is None:
        given = "dcn-thr" if problem.objectives in (None, 1) else "nsga2"
    found = registry.find("optimizer", given) if isinstance(given, str) else given
    if not (isinstance(found, type) and issubclass(found, Optimizer)):
        raise CtrlkitError(
            f"optimizer must be a name such as 'ga', or a subclass of Optimizer, not {given!r}."
        )
    return found


def _hooks(given: Iterable[Hook | Callable[[Run], object]]) -> list[Hook]:
    hooks = list(given) if isinstance(given, Iterable) else [given]
    for hook in hooks:
        if isinstance(hook, type) or not (isinstance(hook, Hook) or callable(hook)):
            raise CtrlkitError(f"A hook is an instance of Hook, or a function of the run, not {hook!r}.")
    return [hook if isinstance(hook, Hook) else Callback(hook) for hook in hooks]
