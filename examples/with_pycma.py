"""CMA-ES with a success rule in place of its own step-size adaptation. Needs: pip install 'ctrlkit[cma]'."""

import cma

from ctrlkit.adapters.pycma import ControlCallback

callback = ControlCallback("success-rule:sigma")
options = {"maxiter": 150, "seed": 1, "verbose": -9}
x, es = cma.fmin2(cma.ff.sphere, [3] * 10, 0.01, options, callback=callback)

print(callback.trace.table(rows=11))
