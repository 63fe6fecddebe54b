"""Montero and Riff's Tables 4 and 7: generations that the Gray GA needs under A_c, SA_c and LSA_c.

python benchmarks/montero.py [--runs 25] [--generations 100000] [--controls ac sac lsac off]
"""

import argparse
import statistics

import ctrlkit as ck

CONTROLS = ("ac", "sac", "lsac")
# The error to reach, and the published mean generations in the order of CONTROLS.
PUBLISHED = {
    "montero-f1": (1e-10, (1494, 1443, 13684)),
    "montero-f2": (1e-10, (8366, 12566, 14457)),
    "montero-f3": (1e-10, (327, 399, 368)),
    "montero-f4": (1e-6, (5316, 9649, 15242)),
    "montero-f5": (0.1, (7734, 11567, 43710)),
    "montero-f6": (0.1, (2690, 5514, 33372)),
    "montero-f7": (0.1, (19455, 20832, 27014)),
    "montero-f8": (0.1, (936, 1877, 8120)),
}
# Each of the two operators starts at 1/2.
OPTIONS = {"encoding": "gray", "population": 50, "cxpb": 0.5, "indpb": 0.5}


def cell(name, control, runs, generations):
    target, published = PUBLISHED[name]
    settings = {"optimizer": "ga", "options": OPTIONS, "control": control, "target": target}
    results = [ck.minimize(name, generations=generations, seed=seed, **settings) for seed in range(runs)]
    missed = sum(result.fun > target for result in results)
    # A run that missed counts as its limit, so the mean is then only a lower bound.
    mean = f"{'> ' if missed else ''}{statistics.mean(result.generations for result in results):,.0f}"
    paper = f" ({published[CONTROLS.index(control)]:,})" if control in CONTROLS else ""
    return mean + paper + (f", {missed} missed" if missed else "")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=25)
    parser.add_argument("--generations", type=int, default=100_000, help="where a run gives up")
    parser.add_argument("--controls", nargs="+", default=[*CONTROLS, "off"])
    arguments = parser.parse_args()
    print(f"Mean generations of {arguments.runs} runs (the paper's in brackets)")
    print(f"| Problem | {' | '.join(arguments.controls)} |\n" + "|---" * (len(arguments.controls) + 1) + "|")
    for name in PUBLISHED:
        cells = [cell(name, control, arguments.runs, arguments.generations) for control in arguments.controls]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
