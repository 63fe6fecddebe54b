"""SciPy's differential evolution, alone and with F and CR under control."""

from scipy import optimize

from ctrlkit.adapters.scipy import differential_evolution

bounds = [(-5, 5)] * 8
options = {"maxiter": 80, "polish": False, "seed": 1}

plain = optimize.differential_evolution(optimize.rosen, bounds, **options)
result = differential_evolution(optimize.rosen, bounds, **options)

print(result.trace.table(rows=9))
print(f"SciPy alone: {plain.fun:.3g} after {plain.nfev} evaluations")
print(f"Controlled:  {result.fun:.3g} after {result.nfev} evaluations")
