import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck

NAN, INF = math.nan, math.inf
seeded = settings(derandomize=True, deadline=None, max_examples=60)


@pytest.fixture(scope="module")
def credit(scripted):
    """Return what a controller receives for one call of `credit`."""

    def call(parent, child, applied=None, maximize=False):
        outcomes = []
        parameters = {"cxpb": ck.Real(0, 1), "mutpb": ck.Real(0, 1)}
        control = ck.Control(parameters, scripted(credit=outcomes.append), maximize=maximize)
        control.credit(control.draw(len(child)), parent=parent, child=child, applied=applied)
        return outcomes[0]

    return call


@pytest.mark.parametrize("hold", [list, np.array, lambda values: [(value,) for value in values]])
def test_one_parent(credit, hold):
    outcome = credit(hold([5, 5, 5]), hold([3, 5, 9]))
    assert outcome.parent.tolist() == [[5], [5], [5]]
    assert outcome.gains.tolist() == [[2], [0], [-4]]
    assert outcome.succeeded.tolist() == [True, True, False]
    assert outcome.successes == 2


def test_a_child_of_two_must_match_the_better(credit):
    outcome = credit([[4, 8], [4, 8], [4, 8]], [3, 4, 6])
    assert outcome.gains.tolist() == [[1, 5], [0, 4], [-2, 2]]
    assert outcome.succeeded.tolist() == [True, True, False]


def test_maximizing_turns_the_gains_round(credit):
    outcome = credit([5, 5], [3, 9], maximize=True)
    assert outcome.child.tolist() == [-3, -9]
    assert outcome.gains.tolist() == [[-2], [4]]


def test_a_step_to_or_from_a_failure_is_the_batchs_largest(credit):
    outcome = credit([5, 5, NAN, 5, 5, NAN], [4, 8, 1, NAN, -INF, INF])
    assert outcome.gains[:, 0].tolist() == [1, -3, 3, -3, -3, 0]
    assert credit([NAN, 1], [1, NAN]).gains[:, 0].tolist() == [1, -1]


def test_several_objectives_go_by_dominance(credit):
    children = [(1, 2), (2, 2), (1, 3), (2, 3), (NAN, 0)]
    outcome = credit([(2, 2)] * 5, children)
    assert outcome.gains[:, 0].tolist() == [1, 0, 0, -1, -1]
    assert outcome.succeeded.tolist() == [True, True, True, False, False]
    assert credit([(2, 2)] * 5, children, maximize=[False, True]).gains[:, 0].tolist() == [1, 0, 1, 1, -1]
    assert credit([(0, NAN)], [(9, 9)]).gains.tolist() == [[1]]


def test_two_parents_with_two_objectives(credit):
    outcome = credit([[(1, 1), (3, 3)], [(0, 5), (3, 3)]], [(2, 2), (2, 2)])
    assert outcome.gains.tolist() == [[-1, 1], [0, 1]]
    assert outcome.successes == 1


def test_applied_says_whose_success_it_is(credit):
    outcome = credit([5] * 4, [1, 9, 1, 1], applied={"mutpb": [1, 1, 0, 0]})
    assert outcome.applied("mutpb").tolist() == [True, True, False, False]
    assert outcome.applied("cxpb").tolist() == [True] * 4
    assert (outcome.tally("mutpb"), outcome.tally("cxpb")) == ((1, 2), (3, 4))


@seeded
@given(st.integers(1, 40), st.integers(1, 2), st.booleans(), st.data())
@pytest.mark.filterwarnings("error")
def test_gains_are_finite_and_have_the_sign_of_a_comparison(credit, n, parents, maximize, data):
    def cost(value):
        return (-value if maximize else value) if math.isfinite(value) else INF

    value = st.floats() | st.sampled_from([1.7e308, -1.7e308, 1.0])
    rows = data.draw(st.lists(st.tuples(*[value] * (1 + parents)), min_size=n, max_size=n))
    outcome = credit(
        [row[1:] if parents > 1 else row[1] for row in rows], [row[0] for row in rows], None, maximize
    )
    signs = [[(cost(row[0]) < cost(one)) - (cost(row[0]) > cost(one)) for one in row[1:]] for row in rows]
    assert np.sign(outcome.gains).tolist() == signs
    assert math.isfinite(outcome.gains.sum())
    assert outcome.successes == sum(min(row) >= 0 for row in signs)


def test_children_keep_what_the_controller_returns(scripted):
    def halve_on_failure(outcome):
        return {"x": np.where(outcome.succeeded, 4, 0.5) * outcome.trials["x"]}

    control = ck.Control({"x": ck.Real(0, 1, init=0.4)}, scripted("x", credit=halve_on_failure))
    drawn = control.draw(2)
    assert control.credit(drawn, parent=[5, 5], child=[1, 9])["x"].tolist() == [1, 0.2]
    assert drawn["x"].tolist() == [0.4, 0.4]


def test_a_generation_may_have_no_children(watch):
    control, readings = watch("success_rate")
    control.observe([1])
    assert len(control.credit(control.draw(0), parent=[], child=[])) == 0
    control.observe([1])
    assert readings == [None, None]


@pytest.mark.parametrize(
    ("parent", "child", "applied", "message"),
    [
        ([1], [1, 2], None, r"parent has the shape \(1,\) and child \(2,\)"),
        ([[1, 2, 3], [1, 2, 3]], [1, 2, 3], None, "one parent fitness for each child"),
        ([1, 2], [(1, 2), (3, 4)], None, "parent has the shape"),
        ([[], []], [1, 2], None, "parent has the shape"),
        ([[1, 2], [1]], [1, 2], None, "parent must have equally many numbers"),
        (1, [1], None, "parent must be a list or an array"),
        ([1], [None], None, "child must hold numbers, but has None"),
        ([1], [1], {"mutbp": [True]}, "Did you mean 'mutpb'"),
        ([1], [1], {"mutpb": [True, False]}, "True or False for each of 1 children"),
        ([1], [1], {"mutpb": [0.5]}, "True or False"),
    ],
)
def test_mistakes(credit, parent, child, applied, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        credit(parent, child, applied)
