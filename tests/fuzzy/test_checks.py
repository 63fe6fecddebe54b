import re

import pytest

from ctrlkit.fuzzy.loading import load_rules, parse_rules, shipped_rules

WHOLE = (
    "if x is low and y is low then z is low",
    "if x is high or y is high then z is high",
)


def warnings(text):
    return [(remark.line, remark.message) for remark in parse_rules(text).check()]


def example(message):
    return {name: float(value) for name, value in re.findall(r"(\w+)=([-\d.e]*\d)", message)}


def test_a_sound_file_has_no_warnings(text_of):
    assert warnings(text_of(*WHOLE)) == []


@pytest.mark.parametrize("name", shipped_rules())
def test_the_shipped_files_have_no_warnings(name):
    assert load_rules(name).check() == []


def test_a_gap_of_one_point_is_found(text_of):
    text = text_of(
        "if x is low or y is high then z is low", "if x is high and y is low and x is low then z is high"
    )
    ((line, message),) = warnings(text)
    assert (line, example(message)) == (5, {"x": 1, "y": 0})


def test_the_example_of_a_gap_fires_no_rule():
    terms = "{terms: [a, b, c, d]}"
    rules = [f"if x is {x} and y is {y} then z is {x}" for x in "abcd" for y in "abcd" if x + y != "bc"]
    system = parse_rules(f"inputs: {{x: {terms}, y: {terms}}}\noutputs: {{z: {terms}}}\nrules: {rules}")
    (warning,) = system.check()
    assert example(warning.message) == pytest.approx({"x": 1 / 3, "y": 2 / 3})
    assert system.infer(example(warning.message)) == {"z": None}


def test_a_gap_is_found_among_too_many_inputs_to_try_all():
    inputs = ", ".join(f"x{i}: {{terms: [a, b]}}" for i in range(70))
    rules = [f"if x0 is a and x{i} is {term} then z is {term}" for i in range(70) for term in "ab"]
    messages = [
        message
        for _, message in warnings(f"inputs: {{{inputs}}}\noutputs: {{z: {{terms: [a, b]}}}}\nrules: {rules}")
    ]
    assert [example(message)["x0"] for message in messages if "No rule" in message] == [1]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("if (y is low) and x is low then z is low", "duplicates the one on line 7"),
        (
            "if y is low and x is low then z is high",
            "contradicts the one on line 7: under the same condition, z is low",
        ),
        ("if x is low then z is low with weight 0", "never fires"),
    ],
)
def test_a_doubtful_rule_is_named(rule, cause, text_of):
    ((line, message),) = warnings(text_of(*WHOLE, rule))
    assert line == 9
    assert cause in message


def test_a_condition_that_cannot_hold_and_an_unused_term_are_named(text_of):
    text = text_of(*WHOLE, "if x is medium then z is low", "if x is low and x is high then z is low")
    text = text.replace("x: {terms: [low, high]}", "x: {terms: [low, medium, high]}")
    text = text.replace("z: {terms: [low, high]}", "z: {terms: [low, spare, high]}")
    assert [(line, message.split(":")[0]) for line, message in warnings(text)] == [
        (5, "The term 'spare' of 'z' is unused"),
        (10, "This rule never fires"),
    ]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("diversty", "Did you mean 'diversity'?"),
        ("stagnation", "Give it a range"),
        ("improvement", "recent-max"),
    ],
)
def test_a_doubtful_input_is_named(name, cause, text_of):
    ((line, message),) = warnings(text_of(*WHOLE).replace("x", name))
    assert line == 2
    assert cause in message
