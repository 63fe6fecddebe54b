import math
import pickle

import numpy as np
import pytest

import ctrlkit as ck
from ctrlkit.core.checks import count, is_number, number
from ctrlkit.core.errors import suggestion, unknown


@pytest.mark.parametrize(
    ("name", "known", "expected"),
    [
        ("mutbp", ["cxpb", "mutpb", "sigma"], "Did you mean 'mutpb'?"),
        ("cr", ["F", "CR"], "Did you mean 'CR'?"),
        ("fuzzy-a1", ["fuzzy-b", "fuzzy-a"], "Did you mean 'fuzzy-a' or 'fuzzy-b'?"),
        ("Cr", ["cr", "CR"], "Did you mean 'cr' or 'CR'?"),
        ("zzz", ["f", "F", "mu"], "Choose from: f, F, mu."),
        (7, iter(["a", "b", "a"]), "Choose from: a, b."),
        ("zzz", "abcdefghijkl", "Choose from: a, b, c, d, e, f, g, h, i, j, k, l."),
        ("zzz", "abcdefghijklm", "Choose from: a, b, c, d, e, f, g, h, i, j, k, l, ..."),
        ("zzz", [], "There are none to choose from."),
    ],
)
def test_suggestion(name, known, expected):
    assert suggestion(name, known) == expected


def test_the_error_is_a_value_error_that_crosses_processes():
    error = pickle.loads(pickle.dumps(unknown("preset", "atuo", ["auto", "off"])))
    assert isinstance(error, ck.CtrlkitError)
    assert isinstance(error, ValueError)
    assert str(error) == "Unknown preset 'atuo'. Did you mean 'auto'?"


@pytest.mark.parametrize("value", [2, 2.0, np.float32(2), np.int8(2)])
def test_numbers_of_any_type_become_floats(value):
    assert is_number(value)
    assert repr(number("x", value, 2, 2)) == "2.0"


@pytest.mark.parametrize("value", [True, np.True_, "1", None, 1j, [1]])
def test_other_things_are_no_numbers(value):
    assert not is_number(value)
    with pytest.raises(ck.CtrlkitError, match="factor must be a finite number"):
        number("factor", value)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, pytest.param(10**400, id="huge")])
def test_a_number_is_finite(value):
    with pytest.raises(ck.CtrlkitError, match="factor must be a finite number"):
        number("factor", value)


@pytest.mark.parametrize(
    ("low", "high", "limits"),
    [(0, 1, "from 0 to 1"), (3, math.inf, "at least 3"), (-math.inf, 1, "at most 1")],
)
def test_a_number_out_of_range_is_told_the_range(low, high, limits):
    with pytest.raises(ck.CtrlkitError, match=f"x must be {limits}, not 2"):
        number("x", 2, low, high)


@pytest.mark.parametrize("value", [500_000, 5e5, np.int32(500_000), np.float64(5e5)])
def test_counts_of_any_type_become_ints(value):
    assert repr(count("n", value)) == "500000"


@pytest.mark.parametrize("value", [0, -1, 2.5, True, "3", None, math.inf, math.nan])
def test_bad_counts(value):
    with pytest.raises(ck.CtrlkitError, match="n must be a whole number of at least 1"):
        count("n", value)
