"""The native optimizers: a benchmark with and without control, a Python function, and two objectives."""

import numpy as np

import ctrlkit as ck

problem = ck.problem("soco-f1", dim=500)
for optimizer, control in [("single-ea", None), ("dcn-thr", None), ("dcn-thr", "fuzzy-a")]:
    result = ck.minimize(problem, optimizer=optimizer, control=control, evaluations=500_000, seed=1)
    print(f"{optimizer:10} control {control or 'off':8} error {result.error:.3g}")
print(result.trace.table(rows=8))


def cost(x):
    return np.sum((x - 1) ** 2)


result = ck.minimize(cost, bounds=[(-5, 5)] * 10, optimizer="ga", control="ac", evaluations=10_000, seed=1)
print(f"\nA Python function: {result.fun:.3g} after {result.nfev} evaluations")

result = ck.minimize("zdt1", optimizer="nsga2", evaluations=25_000, seed=1)
print(f"Two objectives: {len(result.fun)} points from {result.fun[0].round(3)} to {result.fun[-1].round(3)}")
