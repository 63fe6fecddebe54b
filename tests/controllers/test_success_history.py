import numpy as np
import pytest

import ctrlkit as ck


@pytest.mark.parametrize(("role", "power"), [("rate", 1), ("strength", 2)])
def test_a_centre_becomes_the_weighted_mean_of_the_successes(running, role, power):
    control = running({"p": ck.Real(0, 1, init=0.5, role=role)}, ck.SuccessHistory("p", memory=2))
    drawn = control.draw(5)
    # The gains over the better parent are 3, 1, 0, -1 and 5, and the last child was not touched.
    control.credit(drawn, [[5, 9]] * 5, [2, 4, 5, 6, 0], {"p": [1, 1, 1, 1, 0]})
    control.observe([0])
    x, y = drawn["p"][:2]
    centre = (3 * x**power + y**power) / (3 * x ** (power - 1) + y ** (power - 1))
    assert control["p"] == pytest.approx((centre + 0.5) / 2)


def test_the_oldest_centre_is_replaced_and_only_after_a_success(running, generation):
    control = running({"p": ck.Real(0, 1)}, ck.SuccessHistory("p", memory=2))
    values = [generation(control, [gain])["p"][0] for gain in (1, 1, -1, 1)]
    assert control["p"] == pytest.approx((values[1] + values[3]) / 2)


def test_normal_draws_on_a_log_scale(running):
    control = running({"p": ck.Real(1e-10, 1, init=1e-5, log=True)}, ck.SuccessHistory("p"))
    exponents = np.log10(control.draw(5000)["p"])
    assert (exponents.mean(), exponents.std()) == pytest.approx((-5, 1), abs=0.05)


def test_cauchy_draws_agree_with_drawing_again(running):
    control = running({"p": ck.Real(0, 1, init=0.1)}, ck.SuccessHistory("p", distribution="cauchy"))
    plain = 0.1 + 0.1 * np.random.default_rng(1).standard_cauchy(40_000)
    quantiles = [0.1, 0.5, 0.75, 0.99]
    expected = np.quantile(np.minimum(plain[plain > 0], 1), quantiles)
    assert np.quantile(control.draw(30_000)["p"], quantiles) == pytest.approx(expected, abs=0.01)
