"""The shipped rule files for GAs and DE against fixed settings, at equal evaluations.

Run: python benchmarks/rule_files.py [--shaping] [--runs N] [FILE ...]

The files were shaped on the cases that --shaping runs. The other cases, run by default, had no part in that.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import mannwhitneyu

from ctrlkit.controllers.fuzzy import Fuzzy
from ctrlkit.core.control import Control
from ctrlkit.core.controller import Controller
from ctrlkit.core.parameters import Integer, Real
from ctrlkit.fuzzy.loading import load_rules

POPULATION, EVALUATIONS = 50, 8_000
GENES, BITS, BOUND = 20, 100, 5.0

# The starting values are those of DEAP's tutorial, and the textbook's for DE.
PARAMETERS = {
    "cxpb": Real(0, 1, init=0.5),
    "mutpb": Real(0, 1, init=0.2),
    "mutate.sigma": Real(1e-6, 10, init=1, log=True),
    "select.tournsize": Integer(2, 20, init=3),
    "F": Real(0.1, 1, init=0.5),
    "CR": Real(0, 1, init=0.9),
}
GRIDS = {
    "cxpb": (0.2, 0.9),
    "mutpb": (0.1, 0.4, 0.8),
    "mutate.sigma": (0.03, 0.1, 0.3, 3),
    "select.tournsize": (2, 5, 10, 20),
    "F": (0.3, 0.5, 0.8),
    "CR": (0.1, 0.5, 0.9),
}

_INSTANCE = np.random.default_rng(0)
SHIFT = _INSTANCE.uniform(-2, 2, GENES)
WEIGHTS, PROFITS = _INSTANCE.uniform(1, 10, (2, BITS))
NK_TABLE = _INSTANCE.random((BITS, 8))
RANKS = np.arange(1, GENES + 1)


@dataclass(frozen=True)
class Case:
    cost: Callable[[Any], Any]
    shaping: bool = False
    bits: bool = False


def ackley(x: Any) -> Any:
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(1))) - np.exp(np.cos(2 * np.pi * x).mean(1))


def rosenbrock(x: Any) -> Any:
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(1)


def knapsack(x: Any) -> Any:
    return PROFITS.sum() - x @ PROFITS + 10 * np.maximum(x @ WEIGHTS - WEIGHTS.sum() / 3, 0)


def nk_landscape(x: Any) -> Any:
    return NK_TABLE[np.arange(BITS), x + 2 * np.roll(x, 1, 1) + 4 * np.roll(x, 2, 1)].sum(1)


CASES = {
    "sphere": Case(lambda x: (x**2).sum(1), shaping=True),
    "rastrigin": Case(lambda x: (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(1), shaping=True),
    "rosenbrock": Case(rosenbrock, shaping=True),
    "leading-ones": Case(lambda x: BITS - x.cumprod(1).sum(1), shaping=True, bits=True),
    "ackley": Case(ackley),
    "griewank": Case(lambda x: 1 + 3.6 * (x**2).sum(1) - np.cos(120 * x / np.sqrt(RANKS)).prod(1)),
    "schwefel-1.2": Case(lambda x: (x.cumsum(1) ** 2).sum(1)),
    "ellipsoid": Case(lambda x: x**2 @ np.logspace(0, 4, GENES)),
    "knapsack": Case(knapsack, bits=True),
    "nk": Case(nk_landscape, bits=True),
}


def genetic_algorithm(case: Case, control: Control, rng: np.random.Generator) -> float:
    """DEAP's eaSimple on arrays: tournaments, two-point crossover; only changed children count."""
    cost = case.cost if case.bits else lambda x: case.cost(x - SHIFT)
    shape = POPULATION, BITS if case.bits else GENES
    genomes = rng.integers(2, size=shape) if case.bits else rng.uniform(-BOUND, BOUND, shape)
    costs, used, best = cost(genomes), POPULATION, np.inf
    while used <= EVALUATIONS:
        best = min(best, costs.min())
        control.observe(costs, genomes=genomes, evaluations=used)
        rivals = rng.integers(POPULATION, size=(POPULATION, control["select.tournsize"]))
        genomes = genomes[rivals[np.arange(POPULATION), costs[rivals].argmin(1)]]
        crossed = (rng.random(POPULATION // 2) < control["cxpb"]).repeat(2)
        cuts = np.sort(rng.integers(shape[1] + 1, size=(POPULATION // 2, 2))).repeat(2, axis=0)
        swapped = (
            crossed[:, None] & (cuts[:, :1] <= np.arange(shape[1])) & (np.arange(shape[1]) < cuts[:, 1:])
        )
        genomes = np.where(swapped, genomes[np.arange(POPULATION) ^ 1], genomes)
        mutated = rng.random(POPULATION) < control["mutpb"]
        touched = mutated[:, None] & (rng.random(shape) < 2 / shape[1])
        genomes = (
            genomes ^ touched
            if case.bits
            else genomes + touched * rng.normal(0, control["mutate.sigma"], shape)
        )
        costs, used = cost(genomes), used + int((crossed | mutated).sum())
    return float(best)


def differential_evolution(case: Case, control: Control, rng: np.random.Generator) -> float:
    """DE/rand/1/bin."""
    genomes = rng.uniform(-BOUND, BOUND, (POPULATION, GENES))
    costs = case.cost(genomes - SHIFT)
    for _ in range(EVALUATIONS // POPULATION - 1):
        control.observe(costs, genomes=genomes)
        others = rng.random((POPULATION, POPULATION - 1)).argpartition((0, 1, 2))[:, :3] + 1
        a, b, c = genomes[(np.arange(POPULATION) + others.T) % POPULATION]
        taken = rng.random(genomes.shape) < control["CR"]
        taken[np.arange(POPULATION), rng.integers(GENES, size=POPULATION)] = True
        children = np.where(taken, np.clip(a + control["F"] * (b - c), -BOUND, BOUND), genomes)
        child_costs = case.cost(children - SHIFT)
        control.credit(control.draw(POPULATION), parent=costs, child=child_costs)
        genomes = np.where((child_costs <= costs)[:, None], children, genomes)
        costs = np.minimum(child_costs, costs)
    return float(costs.min())


class Redraw(Controller):
    """The baseline of random variation: new values from the grid's span in every generation."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.parameters = names

    def start(self, parameters: Any, rng: np.random.Generator) -> None:
        self.rng = rng
        self.spans = {
            n: replace(parameters[n], low=GRIDS[n][0], high=GRIDS[n][-1], init=None) for n in self.parameters
        }

    def update(self, state: Any, values: Any) -> Any:
        return {name: span.sample(self.rng) for name, span in self.spans.items()}


def results(search: Any, case: Case, seeds: range, *controllers: Controller, fixed: Any = ()) -> list[float]:
    parameters = PARAMETERS | {name: replace(PARAMETERS[name], init=value) for name, value in fixed}
    controls = (Control(parameters, *controllers, evaluations=EVALUATIONS, seed=seed) for seed in seeds)
    return [
        search(case, control, np.random.default_rng(seed))
        for control, seed in zip(controls, seeds, strict=True)
    ]


def verdict(ours: list[float], theirs: list[float]) -> str:
    """Return the rival's median, and how the rules did against it by a two-sided Mann-Whitney test at 5%."""
    test = mannwhitneyu(ours, theirs)
    outcome = "tie" if test.pvalue >= 0.05 else "win" if test.statistic < len(ours) ** 2 / 2 else "loss"
    return f"{np.median(theirs):.3g} {outcome}"


def measure(file: str, shaping: bool, runs: int) -> None:
    controller = Fuzzy(rules=load_rules(file))
    names = controller.parameters
    search = differential_evolution if "CR" in names else genetic_algorithm
    grid = [list(zip(names, values, strict=True)) for values in product(*(GRIDS[name] for name in names))]
    seeds, grid_seeds = range(runs), range(1000, 1005)
    for name, case in CASES.items():
        if case.shaping != shaping or (case.bits and {"CR", "mutate.sigma"} & set(names)):
            continue
        ours = results(search, case, seeds, controller)
        tuned = min([[], *grid], key=lambda fixed: np.median(results(search, case, grid_seeds, fixed=fixed)))
        rivals = (
            results(search, case, seeds),
            results(search, case, seeds, fixed=tuned),
            results(search, case, seeds, Redraw(names)),
        )
        verdicts = " | ".join(verdict(ours, theirs) for theirs in rivals)
        print(f"| `{Path(file).stem}` | {name} | {np.median(ours):.3g} | {verdicts} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=["ga-rates", "ga-sigma", "ga-pressure", "de-rates"])
    parser.add_argument("--shaping", action="store_true")
    parser.add_argument("--runs", type=int, default=25)
    options = parser.parse_args()
    print("| File | Case | Rules | Starting values | Best of the grid | Random values |\n" + "|---" * 6 + "|")
    for file in options.files:
        measure(file, options.shaping, options.runs)
