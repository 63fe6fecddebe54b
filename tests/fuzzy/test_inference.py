import numpy as np
import pytest

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.fuzzy.loading import load_rules, parse_rules


def one_output(output, *conclusions, top=""):
    """A system in which the first conclusion has strength 1 - x, and the second x."""
    rules = [
        f"if x is {term} then z is {each}" for term, each in zip(("low", "high"), conclusions, strict=False)
    ]
    return parse_rules(
        f"{top}\ninputs: {{x: {{terms: [low, high]}}}}\noutputs: {{z: {output}}}\nrules: {rules}"
    )


@pytest.mark.parametrize(
    ("conclusion", "x", "centroid"),
    [
        ("high", 0, 2 / 3),
        ("high", 0.5, (1 / 24 + 3 / 16) / (1 / 8 + 1 / 4)),
        ("very high", 0, 3 / 4),
        ("somewhat high", 0, 3 / 5),
        ("not high", 0, 1 / 3),
    ],
)
def test_centroids_match_their_integrals(conclusion, x, centroid):
    system = one_output("{terms: [low, high]}", conclusion)
    assert system.infer({"x": x})["z"] == pytest.approx(centroid, abs=1e-4)


@pytest.mark.parametrize(
    ("defuzzifier", "x", "expected"),
    [("bisector", 0, 0.5**0.5), ("som", 0.5, 0.5), ("mom", 0.5, 0.75), ("lom", 0.5, 1), ("mom", 0, 1)],
)
def test_the_other_defuzzifiers(defuzzifier, x, expected):
    system = one_output("{terms: [low, high]}", "high", top=f"defuzzifier: {defuzzifier}")
    assert system.infer({"x": x})["z"] == pytest.approx(expected, abs=5e-4)


def test_tsk_is_the_weighted_mean_of_constants_or_of_peaks():
    constants = "{range: [0, 10], terms: {a: {constant: 2}, b: {trapezoid: [4, 6, 10, 10]}}}"
    system = one_output(constants, "a with weight 0.5", "b", top="inference: TSK")
    assert system.infer({"x": 0.2})["z"] == pytest.approx((0.4 * 2 + 0.2 * 8) / 0.6)


def test_a_log_range_averages_geometrically():
    system = one_output("{range: [0.001, 10], log: true, terms: [a, b]}", "a", "b", top="inference: tsk")
    assert system.infer({"x": 0.25})["z"] == pytest.approx(0.01)
    system = one_output("{range: [0.001, 10], log: true, terms: {a: {triangle: [0.01, 0.1, 1]}}}", "a")
    assert system.infer({"x": 0.3})["z"] == pytest.approx(0.1)


def test_a_log_input_is_clipped_and_spaced_by_decades():
    system = parse_rules(
        "inputs: {s: {range: [0.01, 100], log: true, terms: [a, b, c]}}\n"
        "outputs: {z: {terms: [a, b]}}\nrules: [if s is a then z is a]"
    )
    assert system.explain({"s": 10}).degrees["s"] == {"a": 0, "b": 0.5, "c": 0.5}
    assert system.explain({"s": -1}).degrees["s"] == {"a": 1, "b": 0, "c": 0}
    assert system.explain({"s": np.inf}).degrees["s"] == {"a": 0, "b": 0, "c": 1}


def test_a_narrow_term_does_not_fall_between_the_samples():
    system = one_output("{terms: {a: {triangle: [0, 0.001, 0.002]}}}", "a")
    assert system.infer({"x": 0})["z"] == pytest.approx(0.001)


def test_where_no_rule_fires_there_is_no_output():
    for top in ("", "inference: tsk"):
        assert one_output("{terms: [low, high]}", "high", top=top).infer({"x": 1}) == {"z": None}


def test_a_table_is_its_rules(text_of):
    table = parse_rules(
        text_of("{rows: x, columns: y, output: z, table: {low: [low, high], HIGH: [-, low]}}")
    )
    assert [rule.text.lower() for rule in table.base(None).rules] == [
        "if x is low and y is low then z is low",
        "if x is low and y is high then z is high",
        "if x is high and y is high then z is low",
    ]
    sentences = parse_rules(text_of(*(rule.text for rule in table.base(None).rules)))
    for x, y in np.random.default_rng(0).random((20, 2)):
        assert table.infer({"x": x, "y": y}) == sentences.infer({"x": x, "y": y})


@pytest.mark.parametrize(
    ("inputs", "base", "cause"),
    [
        ({"value": 0, "improvement": 0}, "L", "No number was given for diversity"),
        ({"value": np.nan, "improvement": 0, "diversity": 0}, "L", "No number was given for value"),
        ({"value": "high"}, "L", "must be a number"),
        ({"valeu": 0}, "L", "Did you mean 'value'"),
        ({}, None, "has bases"),
        ({}, "LMC", "Unknown base 'LMC'"),
    ],
)
def test_wrong_inputs_are_named(inputs, base, cause):
    with pytest.raises(CtrlkitError, match=cause):
        load_rules("fuzzy-a").infer(inputs, base=base)
