import math

import numpy as np
import pytest

import ctrlkit as ck

STEP = {"p": ck.Real(1e-9, 100, init=1, log=True)}


@pytest.mark.parametrize(
    ("gains", "expected"),
    [([1], 16), ([0], 16), ([-1], 0.5), ([1, -1, -1, -1, -1], 1), ([1, 1, 1, -1, -1], 4), ([np.nan], 0.5)],
)
def test_the_one_fifth_rule_by_hand(running, generation, gains, expected):
    control = running(STEP, ck.SuccessRule("p", factor=16))
    generation(control, gains)
    assert control["p"] == pytest.approx(expected)


def test_the_target_is_the_balance_point(running, generation):
    control = running(STEP, ck.SuccessRule("p", target=1 / math.e, factor=1.05))
    generation(control, [-1])
    assert control["p"] == pytest.approx(1.05 ** (-1 / (math.e - 1)))


def test_only_touched_children_count(running, generation):
    control = running(STEP, ck.SuccessRule("p", factor=2))
    generation(control, [1, -1], {"p": [1, 0]})
    generation(control, [-1, -1], {"p": [0, 0]})
    assert control["p"] == 2
    assert control.report() == ["SuccessRule(p): 100% of 1 child succeeded, against a target of 20%."]


@pytest.mark.parametrize(
    ("parameter", "factor", "expected"),
    [
        (ck.Integer(1, 9, init=2), 1.1, 3),
        (ck.Real(0, 1, init=0), 2, 0.016),
        (ck.Real(-4, 20, init=-3), 2, 12),
        (ck.Real(0, 20, init=16), 0.5, 1),
    ],
)
def test_four_successes(running, generation, parameter, factor, expected):
    control = running({"p": parameter}, ck.SuccessRule("p", factor=factor))
    for _ in range(4):
        generation(control, [1])
    assert control["p"] == pytest.approx(expected)


def test_it_does_not_wind_up_at_the_end_of_the_range(running, generation):
    control = running(STEP, ck.SuccessRule("p", factor=16))
    for gain in [1] * 5 + [-1]:
        generation(control, [gain])
    assert control["p"] == pytest.approx(50)


def test_an_evolution_strategy_converges_linearly():
    rng, x = np.random.default_rng(0), np.ones(5)
    control = ck.Control(STEP, ck.SuccessRule("p"))
    for _ in range(600):
        trials = control.draw(1)
        child = x + trials["p"][0] * rng.normal(size=5)
        control.credit(trials, [x @ x], [child @ child])
        x = child if child @ child <= x @ x else x
        control.observe([x @ x])
    assert x @ x < 1e-10


@pytest.mark.parametrize(
    "options", [{"target": 0}, {"target": 1}, {"factor": 1}, {"factor": 0}, {"factor": "2"}]
)
def test_bad_options(options):
    with pytest.raises(ck.CtrlkitError, match=f"{next(iter(options))} must"):
        ck.SuccessRule("p", **options)
