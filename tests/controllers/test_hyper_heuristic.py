import numpy as np
import pytest

import ctrlkit as ck
from ctrlkit.controllers.hyper_heuristic import probabilities, score

UNIT = {"p": ck.Real(0, 1)}


def course(control, gain_of, generations):
    """Return the value of each generation, where a value improves the best by a known gain."""
    best, values = 0.0, []
    control.observe([best])
    for _ in range(generations):
        values.append(control["p"])
        best -= gain_of(values[-1])
        control.observe([best])
    return values


def test_equation_4_weighs_the_latest_gain_most():
    assert score([6.0]) == 6
    assert score([6.0, 3.0, 12.0]) == pytest.approx((1 * 6 + 2 * 3 + 3 * 12) / 6)


def test_equation_5():
    assert probabilities(np.array([1.0, 3.0, 0.0]), 0.1) == pytest.approx([0.275, 0.625, 0.1])
    assert probabilities(np.zeros(4), 0.1) == pytest.approx([0.25] * 4)


@pytest.mark.parametrize(
    ("parameter", "expected"),
    [
        (ck.Real(0, 1), [0, 0.2, 0.4, 0.6, 0.8, 1]),
        (ck.Real(1e-5, 1, log=True), [1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1]),
        (ck.Integer(2, 4), [2, 3, 4]),
        (ck.Choice(range(8)), list(range(8))),
    ],
)
def test_untried_values_run_first(running, parameter, expected):
    control = running({"p": parameter}, ck.HyperHeuristic("p"))
    assert course(control, lambda value: 1, len(expected)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("selection", "gains", "expected"),
    [
        ("elitist", [1, 3, 0], [0.1, 0.8, 0.1]),
        ("probabilistic", [1, 3, 0], [0.275, 0.625, 0.1]),
        ("elitist", [0, 0, 0], [1 / 3] * 3),
        ("probabilistic", [0, 0, 0], [1 / 3] * 3),
    ],
)
def test_shares_of_the_selections(running, selection, gains, expected):
    control = running({"p": ck.Integer(0, 2)}, ck.HyperHeuristic("p", selection=selection))
    values = course(control, gains.__getitem__, 3000)
    assert np.bincount(values) / 3000 == pytest.approx(expected, abs=0.03)


def test_gains_older_than_the_history_are_forgotten(running):
    control = running(UNIT, ck.HyperHeuristic("p", [0, 1], history=2, min_probability=0))
    gains = iter([90, 1, 0, 0, 1])
    # The first value scores 90, then 30, then 0, which is below the second's 1.
    assert course(control, lambda value: next(gains), 5) == [0, 1, 0, 0, 1]


@pytest.mark.parametrize(("generations", "epoch"), [(None, 1), (100, 1), (1000, 5), (10**6, 500)])
def test_the_default_epoch(running, generations, epoch):
    control = running(UNIT, ck.HyperHeuristic("p"), generations=generations)
    assert course(control, lambda value: 0, epoch + 1) == [0] * epoch + [0.2]


def test_configurations_may_be_symbolic_and_partial(running):
    parameters = {"p": ck.Real(0, 1, init=0.3), "mate": ck.Choice([min, max])}
    control = running(
        parameters, ck.HyperHeuristic(configurations=[{"p": 0.9, "mate": "max"}, {"mate": min}])
    )
    control.observe([1])
    assert control.values == {"p": 0.9, "mate": max}
    control.observe([1])
    assert control.values == {"p": 0.3, "mate": min}
    assert control.report() == [
        "HyperHeuristic(p, mate): in 1 epoch of 1 generation, it ran p=0.9 mate=max (100%)."
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parameter": None}, "either a parameter or configurations"),
        ({"configurations": [{"p": 0}]}, "either a parameter or configurations"),
        ({"parameter": None, "configurations": []}, "must be a list of dicts"),
        ({"parameter": None, "configurations": [{"q": 0}]}, "unknown parameter 'q'"),
        ({"values": 1}, "at least 2"),
        ({"values": []}, "a count or a list"),
        ({"values": [0.5, 2]}, "from 0 to 1, not 2"),
        ({"selection": "elitst"}, "Did you mean 'elitist'"),
        ({"min_probability": 0.2}, "at most 0.167"),
        ({"history": 0}, "history must be"),
    ],
)
def test_bad_options(running, options, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        running(UNIT, ck.HyperHeuristic(**{"parameter": "p", **options}))
