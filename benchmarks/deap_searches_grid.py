"""The best of 27 fixed settings around a search's own."""

from collections.abc import Sequence
from itertools import product
from statistics import fmean

from deap_searches_runs import Fixed, Run, Search, at_equal_evaluations

# Far from the seeds on which the chosen setting is then judged.
SEEDS = range(1_000_000, 1_000_005)
_STRENGTHS = ("mutate.sigma", "mutate.eta", "mutate.indpb")


def grid(search: Search) -> list[Fixed]:
    """Return three values each of mutpb, the mutation's strength and the tournament size.

    Where a search lacks one of them, cxpb takes its place, and after that a second strength.
    """
    own = dict(search.settings)
    strengths = [name for name in _STRENGTHS if name in own]
    wanted = ["mutpb", *strengths[:1], "select.tournsize", "cxpb", *strengths[1:]]
    axes = [name for name in wanted if name in own][:3]
    points = product(*(_levels(name, own[name]) for name in axes))
    return [_fitted(search, dict(zip(axes, point, strict=True))) for point in points]


def best_settings(searches: Sequence[Search]) -> dict[Search, Fixed]:
    """Return each search's setting with the best mean score in five runs."""
    runs = [Run(search, seed, fixed=fixed) for search in searches for fixed in grid(search) for seed in SEEDS]
    results = at_equal_evaluations(runs)
    for run, result in results.items():
        if result.error:
            raise SystemExit(f"{run.search.name} failed with {dict(run.fixed)}: {result.error}")

    def best(search: Search) -> Fixed:
        return min(
            grid(search),
            key=lambda fixed: fmean(results[Run(search, seed, fixed=fixed)].score for seed in SEEDS),
        )

    return {search: best(search) for search in searches}


def _levels(name: str, own: float) -> tuple[float, float, float]:
    if name == "select.tournsize":
        return (2, 4, 8) if own == 2 else (max(own // 2, 2), own, 2 * own)
    if name == "cxpb":
        return own / 2, own, (1 + own) / 2
    if name == "mutpb":
        return own / 2, own, min(2 * own, 1.0)
    return own / 3, own, min(3 * own, 1.0) if name == "mutate.indpb" else 3 * own


def _fitted(search: Search, setting: dict[str, float]) -> Fixed:
    """Where a child is crossed or mutated but not both, scale the two rates down to fit."""
    rates = {name: value for name, value in (dict(search.settings) | setting).items() if "." not in name}
    if search.exclusive_rates and (total := sum(rates.values())) > 1:
        mutpb = rates["mutpb"] / total
        setting |= {"mutpb": mutpb, "cxpb": 1 - mutpb}
    return tuple(setting.items())
