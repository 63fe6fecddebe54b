"""pymoo's NSGA-II and DE under control. Needs the extra: pip install 'ctrlkit[pymoo]'."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from ctrlkit.adapters.pymoo import ControlCallback

callback = ControlCallback()
result = minimize(get_problem("zdt1"), NSGA2(pop_size=40), ("n_gen", 60), seed=1, callback=callback)
print(f"NSGA-II found {len(result.F)} non-dominated points; `best` is their hypervolume.")
print(callback.trace.table(rows=6))

callback = ControlCallback("success-history:F,CR")
result = minimize(get_problem("ackley", n_var=10), DE(pop_size=40), ("n_gen", 60), seed=1, callback=callback)
print(f"\nDE reached {result.F[0]:.3g}.")
print(callback.trace.table(rows=6))
