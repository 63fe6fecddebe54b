import numpy as np
import pytest

from ctrlkit.adapters.pycma import ControlCallback
from ctrlkit.core.controller import Controller

cma = pytest.importorskip("cma")

QUIET = {"seed": 5, "verbose": -9, "maxiter": 12}


def sphere(x):
    return float(np.sum(np.square(x)))


class Halving(Controller):
    parameters = ("sigma",)

    def update(self, state, values):
        return {"sigma": values["sigma"] / 2}


def test_with_control_off_a_seeded_run_is_unchanged_and_the_trace_shows_pycmas_sigma():
    sigmas = [1.0]
    plain = cma.fmin2(sphere, [3] * 5, 1, QUIET, callback=lambda es: sigmas.append(es.sigma))[1]
    callback = ControlCallback("off")
    es = cma.fmin2(sphere, [3] * 5, 1, QUIET, callback=callback)[1]
    assert np.array_equal(es.mean, plain.mean)
    assert callback.trace["sigma"].tolist() == sigmas[:-1]
    assert callback.trace["evaluations"].tolist() == list(range(8, 97, 8))


@pytest.mark.parametrize("adaptation", [True, False, cma.sigma_adaptation.CMAAdaptSigmaTPA])
def test_a_controller_alone_sets_sigma_in_a_loop_of_ones_own(adaptation):
    es = cma.CMAEvolutionStrategy([3] * 5, 1, QUIET | {"AdaptSigma": adaptation})
    callback = ControlCallback(Halving())
    callback(es)
    for generation in range(6):
        points = es.ask()
        es.tell(points, [sphere(x) for x in points])
        assert es.sigma == 0.5**generation
        callback(es)
    assert callback.trace["sigma"].tolist() == [0.5**generation for generation in range(6)]


def test_auto_leaves_pycmas_own_adaptation_alone_and_says_so():
    with pytest.warns(UserWarning, match="adapts sigma itself"):
        es = cma.fmin2(sphere, [3] * 5, 1, QUIET, callback=ControlCallback())[1]
    assert np.array_equal(es.mean, cma.fmin2(sphere, [3] * 5, 1, QUIET)[1].mean)


def test_without_adaptation_auto_beats_a_fixed_sigma():
    options = QUIET | {"AdaptSigma": False, "maxiter": 100}
    fixed, controlled = (
        cma.fmin2(sphere, [3] * 10, 0.01, options, callback=ControlCallback(spec))[1].result.fbest
        for spec in ("off", "auto")
    )
    assert controlled < fixed / 100


def test_each_restart_has_a_trace():
    callback = ControlCallback("hh-eli")
    cma.fmin2(sphere, [3] * 5, 1, QUIET, restarts=1, callback=callback)
    assert [trace.run for trace in callback.traces] == [0, 1]
