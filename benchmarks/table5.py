"""Table 5 of Segredo et al.: mean errors at D = 500 after 500,000 evaluations, beside the published ones.

python benchmarks/table5.py [--runs 32] [--data-dir DIR] [PROBLEM ...]
"""

import argparse
import os

import numpy as np
from scipy import stats

import ctrlkit as ck

METHODS = {
    "single-ea": ("single-ea", None),
    "fuzzy-a": ("dcn-thr", "fuzzy-a"),
    "hh-eli": ("dcn-thr", "hh-eli"),
}
# The table's means less each function's bias, in the order of METHODS.
PUBLISHED = {
    "soco-f1": (7.17, 1.61, 2.16),
    "soco-f2": (60.4, 52.2, 49.7),
    "soco-f4": (50.5, 25.0, 19.3),
    "soco-f7": (2.65, 0.240, 0.293),
    "soco-f8": (4.50e5, 3.56e5, 3.66e5),
}


def errors(problem, optimizer, control, runs):
    settings = {"optimizer": optimizer, "control": control, "evaluations": 500_000}
    return np.array([ck.minimize(problem, seed=seed, **settings).error for seed in range(runs)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="*", default=list(PUBLISHED), help=", ".join(PUBLISHED))
    parser.add_argument("--runs", type=int, default=32)
    parser.add_argument("--data-dir", default=os.environ.get("CTRLKIT_DATA"), help="the official shifts")
    arguments = parser.parse_args()
    if not set(arguments.problems) <= set(PUBLISHED):
        parser.error(f"choose problems from {', '.join(PUBLISHED)}")
    print(f"{arguments.runs} runs, {'official' if arguments.data_dir else 'seeded'} shifts")
    print(
        "| Problem | Method | Mean error ± s.e. | Paper | Ratio | p, below single-ea |\n" + "|---" * 6 + "|"
    )
    for name in arguments.problems:
        problem, found = ck.problem(name, dim=500, data_dir=arguments.data_dir), {}
        for (label, method), published in zip(METHODS.items(), PUBLISHED[name], strict=True):
            found[label] = sample = errors(problem, *method, arguments.runs)
            p = stats.mannwhitneyu(sample, found["single-ea"], alternative="less").pvalue
            mean, verdict = sample.mean(), "" if label == "single-ea" else f"{p:.1g}"
            print(
                f"| {name} | {label} | {mean:.3g} ± {stats.sem(sample):.2g} | {published:.3g} "
                f"| {mean / published:.2f} | {verdict} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
