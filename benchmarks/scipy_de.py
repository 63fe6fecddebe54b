"""SciPy's differential evolution under control, against SciPy's defaults, at equal evaluations.

python benchmarks/scipy_de.py [--control auto] [--dim 10] [--generations 66] [--runs 20] [--to-the-end]
"""

import argparse
import statistics

from scipy import optimize

import ctrlkit as ck
from ctrlkit.adapters.scipy import differential_evolution
from ctrlkit.studies.statistics import SIGNIFICANCE, holm, mann_whitney, vargha_delaney

FUNCTIONS = (
    "sphere", "elliptic", "schwefel-1.2", "schwefel-2.21", "schwefel-2.22",
    "rosenbrock", "rastrigin", "griewank", "ackley", "schwefel",
)  # fmt: skip
# Errors below this count as equal, as in the CEC competitions.
SOLVED = 1e-8


def errors(solve, problem, arguments, **options):
    if not arguments.to_the_end:
        # With no polishing and no early end, both sides get the same evaluations.
        options |= {"maxiter": arguments.generations, "tol": 0, "polish": False}
    results = [solve(problem, problem.bounds, seed=seed, **options) for seed in range(arguments.runs)]
    evaluations = statistics.median_high(result.nfev for result in results)
    return [max(result.fun - problem.optimum, SOLVED) for result in results], evaluations


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--control", default="auto")
    parser.add_argument("--dim", type=int, default=10)
    parser.add_argument("--generations", type=int, default=66)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--to-the-end", action="store_true", help="stop and polish as SciPy does by default")
    arguments = parser.parse_args()
    print(f"{'median error':15}{'SciPy':>10}{'controlled':>12}{'evaluations':>18}{'A':>6}{'p':>9}")
    effects, p_values = [], []
    for name in FUNCTIONS:
        problem = ck.problem(name, dim=arguments.dim)
        plain, theirs = errors(optimize.differential_evolution, problem, arguments)
        controlled, ours = errors(differential_evolution, problem, arguments, control=arguments.control)
        effects.append(vargha_delaney(controlled, plain))
        p_values.append(mann_whitney(controlled, plain))
        medians = f"{statistics.median(plain):10.3g}{statistics.median(controlled):12.3g}"
        print(f"{name:15}{medians}{theirs:9}{ours:9}{effects[-1]:6.2f}{p_values[-1]:9.1g}", flush=True)
    clear = [effect for effect, p in zip(effects, holm(p_values), strict=True) if p < SIGNIFICANCE]
    wins = sum(effect > 0.5 for effect in clear)
    print(f"After Holm's correction: {wins} won, {len(clear) - wins} lost, {len(effects) - len(clear)} tied.")


if __name__ == "__main__":
    main()
