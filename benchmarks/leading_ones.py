"""A (1+1) EA on LeadingOnes with 100 bits under SuccessRule: its evaluations, and what control costs.

python benchmarks/leading_ones.py [--runs 100]
"""

import argparse
import math
import statistics
import time

import numpy as np

import ctrlkit as ck

BITS = 100
# Expected evaluations, from theory.
THEORY = {"rate 1/n": 8573, "best fixed rate": 7720, "best possible control": 6795}


def leading_ones(bits):
    first_zero = int(np.argmin(bits))
    return BITS if bits[first_zero] else first_zero


def new_control(seed):
    rate = ck.Real(1 / BITS**2, 0.5, init=1 / BITS, log=True)
    rule = ck.SuccessRule("rate", target=1 / math.e, factor=1.05)
    return ck.Control({"rate": rate}, rule, maximize=True, seed=seed)


def controlled_run(control, seed):
    """Search until all bits are set, and return the rate of each step."""
    rng = np.random.default_rng(seed)
    parent = rng.random(BITS) < 0.5
    fitness = leading_ones(parent)
    control.observe([fitness])
    rates = []
    while fitness < BITS:
        trials = control.draw(1)
        rate = trials["rate"][0]
        rates.append(rate)
        child = parent ^ (rng.random(BITS) < rate)
        child_fitness = leading_ones(child)
        control.credit(trials, parent=[fitness], child=[child_fitness])
        if child_fitness >= fitness:
            parent, fitness = child, child_fitness
        control.observe([fitness])
    return rates


def replayed_run(rates, seed):
    """Take the very same steps without control."""
    rng = np.random.default_rng(seed)
    parent = rng.random(BITS) < 0.5
    fitness = leading_ones(parent)
    for rate in rates:
        child = parent ^ (rng.random(BITS) < rate)
        child_fitness = leading_ones(child)
        if child_fitness >= fitness:
            parent, fitness = child, child_fitness
    assert fitness == BITS


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=100)
    runs = parser.parse_args().runs
    evaluations, whole, rest = [], 0.0, 0.0
    for seed in range(runs):
        control = new_control(seed)
        began = time.process_time()
        rates = controlled_run(control, seed)
        between = time.process_time()
        replayed_run(rates, seed)
        whole += between - began
        rest += time.process_time() - between
        evaluations.append(len(rates) + 1)
    error = statistics.stdev(evaluations) / math.sqrt(runs) if runs > 1 else math.nan
    print(
        f"Mean evaluations of {runs} runs: {statistics.mean(evaluations):,.0f} ± {error:.0f} (standard error)"
    )
    print("In theory: " + ", ".join(f"{name} {value:,}" for name, value in THEORY.items()))
    microseconds = 1e6 / sum(evaluations)
    print(f"draw, credit and observe: {(whole - rest) * microseconds:.1f} µs a step")
    print(f"The rest of a step: {rest * microseconds:.1f} µs. Ratio: {(whole - rest) / rest:.1f}")


if __name__ == "__main__":
    main()
