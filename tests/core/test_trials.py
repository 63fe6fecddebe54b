import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck


@pytest.fixture(scope="module")
def make(scripted):
    """Return a maker of a Control in which child i has own = i, and `shared` grows by one a generation."""
    parameters = {
        "own": ck.Real(0, 100),
        "shared": ck.Integer(0, 9, init=0),
        "pair": ck.Choice([(1, 2), (3, 4)]),
    }
    numbering = scripted("own", draw=lambda n, *_: {"own": np.arange(n), "note": -np.arange(n)})
    counting = scripted("shared", update=lambda _, values: {"shared": values["shared"] + 1})
    return lambda: ck.Control(parameters, numbering, counting)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_a_name_gives_an_array_of_the_parameters_type(make, n):
    trials = make().draw(n)
    assert len(trials) == n
    assert (trials["own"].tolist(), trials["own"].dtype) == (list(range(n)), float)
    assert (trials["shared"].tolist(), trials["shared"].dtype) == ([0] * n, np.int64)
    assert trials["pair"].tolist() == [(1, 2)] * n


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        (2, [2]),
        (np.int64(-1), [3]),
        (slice(1, 3), [1, 2]),
        ([3, 3, 0], [3, 3, 0]),
        (np.array([1, 0]), [1, 0]),
        ([True, False, False, True], [0, 3]),
        (np.zeros(4, dtype=bool), []),
        ([], []),
    ],
)
def test_an_index_or_a_mask_gives_a_subset(make, key, expected):
    subset = make().draw(4)[key]
    assert isinstance(subset, ck.Trials)
    assert subset["own"].tolist() == expected
    assert (-subset["note"]).tolist() == expected
    assert len(subset) == len(subset["shared"]) == len(expected)


def test_trials_keep_the_values_that_they_were_drawn_with(make):
    control = make()
    old = control.draw(2)
    control.observe([1, 2])
    joined = old + control.draw(3)
    assert old["shared"].tolist() == [0, 0]
    assert joined["shared"].tolist() == [0, 0, 1, 1, 1]
    assert joined["own"].tolist() == [0, 1, 0, 1, 2]
    assert (joined[[0]] + control.draw(1))["shared"].tolist() == [0, 1]


def test_a_note_that_one_side_lacks_is_nan(scripted):
    noting = scripted(draw=lambda n, *_: {"age": [7] * n} if n == 1 else None)
    control = ck.Control({"x": ck.Real(0, 1)}, noting)
    assert control.draw(2).own("age") is None
    np.testing.assert_array_equal((control.draw(2) + control.draw(1)).own("age"), [np.nan, np.nan, 7])


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.data())
def test_trials_follow_selection_as_a_list_would(make, data):
    control = make()
    trials, expected = control.draw(0), []
    for generation in range(4):
        n = data.draw(st.integers(1, 4))
        trials, expected = trials + control.draw(n), expected + [(i, generation) for i in range(n)]
        kept = data.draw(st.lists(st.integers(0, len(expected) - 1), max_size=6))
        trials, expected = trials[kept], [expected[i] for i in kept]
        control.observe([0])
        assert list(zip(trials["own"], trials["shared"], strict=True)) == expected


def test_trials_can_be_walked_through(make):
    assert [one["own"][0] for one in make().draw(3)] == [0, 1, 2]


def test_mistakes(make):
    trials = make().draw(2)
    with pytest.raises(ck.CtrlkitError, match="Did you mean 'shared'"):
        trials["shard"]
    for key in (2, [True, False, True]):
        with pytest.raises(IndexError, match="There are 2 trials"):
            trials[key]
    with pytest.raises(TypeError):
        trials + 1
