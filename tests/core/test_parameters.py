import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck
from ctrlkit.core.parameters import label

seeded = settings(derandomize=True, deadline=None)


@st.composite
def reals(draw):
    log = draw(st.booleans())
    low = draw(st.floats(1e-12, 1e6) if log else st.floats(-1e6, 1e6))
    return ck.Real(low, low + draw(st.floats(1e-2, 1e9)), log=log)


@st.composite
def integers(draw):
    log = draw(st.booleans())
    low = draw(st.integers(1 if log else -1000, 1000))
    return ck.Integer(low, low + draw(st.integers(1, 1000)), log=log)


@pytest.mark.parametrize(
    ("parameter", "value", "unit"),
    [
        (ck.Real(2, 10), 4, 0.25),
        (ck.Real(-1, 1), 0, 0.5),
        (ck.Real(0.001, 10, log=True), 0.01, 0.25),
        (ck.Integer(2, 12), 5, 0.3),
        (ck.Integer(1, 256, log=True), 64, 0.75),
    ],
)
def test_the_unit_scale(parameter, value, unit):
    assert parameter.to_unit(value) == pytest.approx(unit)
    assert parameter.from_unit(unit) == pytest.approx(value)
    assert parameter.to_unit(np.array([value, value])) == pytest.approx([unit, unit])
    assert parameter.from_unit([unit, unit]) == pytest.approx([value, value])


@seeded
@given(reals() | integers(), st.floats(allow_nan=False), st.floats(allow_nan=False))
def test_any_number_maps_into_the_range(parameter, unit, value):
    assert parameter.low <= parameter.from_unit(unit) <= parameter.high
    assert parameter.low <= parameter.clip(value) <= parameter.high
    assert 0 <= parameter.to_unit(value) <= 1
    assert parameter.clip(np.array([value]))[0] == parameter.clip(value)


@seeded
@given(reals() | integers())
def test_the_ends_are_exact(parameter):
    assert (parameter.from_unit(0), parameter.from_unit(1)) == (parameter.low, parameter.high)
    assert (parameter.to_unit(parameter.low), parameter.to_unit(parameter.high)) == (0, 1)


@seeded
@given(reals(), st.floats(0, 1))
def test_a_real_goes_there_and_back(parameter, unit):
    assert parameter.to_unit(parameter.from_unit(unit)) == pytest.approx(unit, abs=1e-6)


@seeded
@given(integers())
def test_every_integer_goes_there_and_back(parameter):
    values = np.arange(parameter.low, parameter.high + 1)
    assert np.array_equal(parameter.from_unit(parameter.to_unit(values)), values)


@pytest.mark.parametrize(
    ("parameter", "expected"),
    [
        (ck.Real(0, 1, init=0), 0.0),
        (ck.Real(0, 3), 1.5),
        (ck.Real(1, 16, log=True), 4.0),
        (ck.Integer(2, 8), 5),
        (ck.Integer(2, 8, init=3.0), 3),
        (ck.Choice(["a", "b"]), "a"),
        (ck.Choice([1, 0], init=0), 0),
    ],
)
def test_the_starting_value_and_its_type(parameter, expected):
    assert repr(parameter.initial) == repr(expected)


def test_small_steps_add_up_on_an_integer():
    size = ck.Integer(1, 9)
    assert size.resume(3.4, current=3) == 3.4
    assert size.resume(3.4, current=7) == 7
    assert size.resume(None, current=3) == 3
    assert size.resume(50.0, current=9) == 9


@pytest.mark.parametrize("parameter", [ck.Integer(1, 3), ck.Choice([1, 2, 3])])
def test_samples_are_even_up_to_the_ends(parameter):
    counts = Counter(parameter.sample(np.random.default_rng(0), 6000).tolist())
    assert counts == pytest.approx({1: 2000, 2: 2000, 3: 2000}, abs=150)
    assert parameter.sample(np.random.default_rng(0)) in (1, 2, 3)


def test_a_log_range_is_sampled_evenly_by_decade():
    samples = ck.Real(1e-4, 1, log=True).sample(np.random.default_rng(0), 4000)
    assert np.histogram(samples, [1e-4, 1e-3, 1e-2, 0.1, 1])[0] == pytest.approx([1000] * 4, abs=110)


def test_options_may_be_any_objects():
    options = [(1, 2), (3, 4), {"use": "cxUniform"}, np.arange(3), max]
    choice = ck.Choice(options)
    assert [choice.index(value) for value in [(3, 4), {"use": "cxUniform"}, np.arange(3), max]] == [
        1,
        2,
        3,
        4,
    ]
    assert choice.clip({"use": "cxUniform"}) is options[2]
    assert ck.Choice(options[:2]).sample(np.random.default_rng(0), 5).shape == (5,)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ck.Real(1, 0), "1..0 is reversed"),
        (lambda: ck.Real(1, 1), "1..1 is empty"),
        (lambda: ck.Real(0, math.inf), "high must be a finite number"),
        (lambda: ck.Real(math.nan, 1), "low must be a finite number"),
        (lambda: ck.Real("0", 1), "low must be a finite number, not '0'"),
        (lambda: ck.Real(-1e308, 1e308), "too wide"),
        (lambda: ck.Real(0, 1, log=True), "must start above 0"),
        (lambda: ck.Real(0, 1, init=2), "init must be from 0 to 1, not 2"),
        (lambda: ck.Real(0, 1, role="strenght"), "Did you mean 'strength'"),
        (lambda: ck.Integer(0.5, 3), "low must be whole"),
        (lambda: ck.Integer(0, 3, init=1.5), "init must be whole"),
        (lambda: ck.Choice([]), "at least one option"),
        (lambda: ck.Choice("ab"), "takes a list"),
        (lambda: ck.Choice({"a", "b"}), "takes a list"),
        (lambda: ck.Choice(3), "takes a list"),
        (lambda: ck.Choice(["uniform", "blend"], init="unifrom"), "Did you mean 'uniform'"),
    ],
)
def test_mistakes(make, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        make()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1 / 3, "0.3333"),
        (7, "7"),
        (max, "max"),
        ({"use": "cx"}, "cx"),
        ({"use": "cx", "p": 0.5}, "cx(p=0.5)"),
    ],
)
def test_labels(value, text):
    assert label(value) == text
