"""Control for pycma: `cma.fmin2(f, x0, sigma0, options, callback=ControlCallback())`."""

from typing import Any

import numpy as np

from ctrlkit.adapters.adapter import Adapter, require
from ctrlkit.core.controller import Need
from ctrlkit.core.host import ControlSpec, Host
from ctrlkit.core.parameters import Real
from ctrlkit.core.trials import Trials

# The mean is never evaluated, so a sample's "parent" is this quantile of the previous generation. While
# nothing moves that share succeeds, and a target of one fifth then asks for steady progress.
_YARDSTICK = 0.09
# No sample outlives its generation, so there are no trials to follow.
_OFFERS: tuple[Need, ...] = ("credit",)


class ControlCallback(Adapter):
    """A pycma callback that controls `sigma`. In a loop of your own, call it with `es` after `tell`.

    A controller that names `sigma` takes the place of pycma's own step-size adaptation. `auto` does so only
    where the option `AdaptSigma` is off. The budget is `maxiter` or `maxfevals`, unless `generations` gives
    one. Each restart has a control of its own.
    """

    def __init__(self, control: ControlSpec = "auto", *, generations: int | None = None) -> None:
        require("cma")
        super().__init__(control, generations=generations)
        self._strategy: Any = None
        self._drawn: Trials | None = None
        self._yardstick = 0.0
        self._told = 0

    def __call__(self, es: Any) -> None:
        """Observe the generation that was last told, and set `sigma` for the next."""
        if es is not self._strategy:
            self._take_over(es)
        if es.countiter == self._told:
            return
        self._told = es.countiter
        control, costs = self.control, np.array(es.fit.fit, dtype=float)
        if self._drawn is not None:
            control.credit(self._drawn[[0] * len(costs)], np.full(len(costs), self._yardstick), costs)
        control.observe(costs, genomes=np.array(es.pop_sorted), evaluations=es.countevals)
        self._yardstick = np.sort(costs)[max(round(_YARDSTICK * (len(costs) + 1)) - 1, 0)]
        if control.controlled:
            # All samples of a generation have one step size, so the generation is a single trial.
            self._drawn = control.draw(1)
            es.sigma = float(self._drawn["sigma"][0])
        else:
            control.assume({"sigma": es.sigma})

    def _take_over(self, es: Any) -> None:
        from cma.sigma_adaptation import CMAAdaptSigmaNone

        adapts = not isinstance(es.adapt_sigma, CMAAdaptSigmaNone)
        sigma = float(es.sigma0 if es.countiter <= 1 else es.sigma)
        host = Host(
            {"sigma": Real(sigma * 1e-9, sigma * 100, sigma, log=True)},
            presets={} if adapts else {"sigma": "success-rule"},
            offers=_OFFERS,
            name="pycma (it adapts sigma itself unless AdaptSigma is False)" if adapts else "pycma",
        )
        control = self._start(
            host,
            generations=es.opts["maxiter"] - max(es.countiter, 1),
            evaluations=es.opts["maxfevals"],
            seed=es.opts["seed"],
        )
        if control.controlled and adapts:
            es.adapt_sigma = CMAAdaptSigmaNone()
        self._strategy, self._drawn, self._told = es, None, 0
