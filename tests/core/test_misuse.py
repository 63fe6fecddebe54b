"""Mistakes in a user's own controller or loop get a clear error, not one from numpy."""

import math

import pytest

import ctrlkit as ck


def control_with(**methods):
    controller = type("Mine", (ck.Controller,), {"parameters": ("x",), **methods})()
    return ck.Control({"x": ck.Real(0, 1)}, controller)


@pytest.mark.parametrize("value", ["0.5", None, [0.1, 0.2]])
def test_a_change_that_is_no_number(value):
    control = control_with(update=lambda self, state, values: {"x": value})
    with pytest.raises(ck.CtrlkitError, match=r"Mine\(x\) set x to .* no number"):
        control.observe([1.0])


def test_a_change_too_large_for_a_float_is_clipped():
    control = control_with(update=lambda self, state, values: {"x": 10**400})
    control.observe([1.0])
    assert control["x"] == 1


@pytest.mark.parametrize(
    ("drawn", "message"),
    [([0.1], "dict of changes"), ({"x": ["a"]}, "no number"), ({"x": [[0.1, 0.2]]}, "no number")],
)
def test_a_draw_of_the_wrong_form(drawn, message):
    control = control_with(draw=lambda self, n, values, parents: drawn)
    with pytest.raises(ck.CtrlkitError, match=message):
        control.draw(1)


def test_signals_that_are_no_mapping():
    with pytest.raises(ck.CtrlkitError, match="signals must map names"):
        control_with().observe([1.0], signals=[1])


def test_ragged_directions():
    with pytest.raises(ck.CtrlkitError, match="maximize must be"):
        ck.Control({}, maximize=[[1], [1, 0]])


def test_an_integer_range_that_floats_cannot_count():
    with pytest.raises(ck.CtrlkitError, match="must lie within"):
        ck.Integer(0, 10**20)


def test_names_can_be_looked_for():
    control = control_with()
    assert list(control) == ["x"]
    assert "x" in control.draw(2)
    assert "y" not in control.draw(2)


@pytest.mark.parametrize("copies", [1, 20])
def test_a_failed_child_of_a_failed_parent_is_no_success(copies):
    rates = []
    control = control_with(update=lambda self, state, values: rates.append(state.success_rate))
    control.observe([1.0])
    control.credit(control.draw(2 * copies), parent=[math.nan, 2.0] * copies, child=[math.nan, 1.0] * copies)
    control.observe([1.0])
    assert rates[-1] == 0.5


@pytest.mark.parametrize("combine", [lambda fuzzy: fuzzy, ck.chain])
def test_a_rule_file_may_spell_a_parameter_in_another_case(tmp_path, combine):
    path = tmp_path / "rules.yaml"
    path.write_text(
        "inputs: {diversity: {terms: [low, high]}}\n"
        "outputs: {cr: {range: [0, 1], terms: [low, high]}}\n"
        "rules: [if diversity is high then cr is high]\n"
    )
    control = ck.Control({"CR": ck.Real(0, 1, init=0.1)}, combine(ck.Fuzzy(rules=path)))
    control.observe([1.0, 2.0])
    # The centroid of a triangle that rises from 0 to 1.
    assert control["CR"] == pytest.approx(2 / 3, abs=1e-3)
