import pytest

from ctrlkit.fuzzy.loading import parse_rules

POINT = {"x": 0.2, "y": 0.6}


@pytest.mark.parametrize(
    ("condition", "tnorm", "strength"),
    [
        ("x is low and y is high", "min", 0.6),
        ("x is low or y is high", "min", 0.8),
        ("x is low and y is high", "product", 0.48),
        ("x is low or y is high", "product", 0.92),
        ("x is low and y is high", "lukasiewicz", 0.4),
        ("x is high or y is high", "lukasiewicz", 0.8),
        ("x is low and y is high and y is low and x is high and x is low", "product", 0.03072),
        ("x is not low", "min", 0.2),
        ("not x is low and y is high", "min", 0.2),
        ("not (x is low and y is high)", "min", 0.4),
        ("x is very low", "min", 0.64),
        ("x is somewhat low", "min", 0.8**0.5),
        ("x is not very low", "min", 0.36),
        ("x is very not low", "min", 0.04),
        ("not x is very low", "min", 0.36),
        ("very (x is high or y is high)", "min", 0.36),
        ("x is low or y is high and x is high", "min", 0.8),
        ("(x is low or y is high) and x is high", "min", 0.2),
        ("X IS Very LOW AND(y Is High)", "min", 0.6),
    ],
)
def test_strengths_match_a_hand_calculation(condition, tnorm, strength, text_of):
    system = parse_rules(text_of(f"if {condition} then z is low", more=f"tnorm: {tnorm}"))
    assert system.explain(POINT).rules[0].strength == pytest.approx(strength)


@pytest.mark.parametrize("ending", [" with weight 0.5", " WITH 5e-1", ", with weight .5."])
def test_a_weight_scales_the_strength(ending, text_of):
    system = parse_rules(text_of(f"if x is low then z is low{ending}"))
    assert system.explain(POINT).rules[0].strength == pytest.approx(0.4)


def test_names_may_be_dotted_foreign_or_yaml_words():
    system = parse_rules(
        "inference: tsk\n"
        "inputs: {Größe: {terms: [no, on, off]}, 多样性: {terms: [true, 2]}}\n"
        "outputs: {mutate.indpb: {terms: [null, very-high]}, CR: {terms: [низко, высоко]}}\n"
        "rules: ['if GRÖSSE is OFF and 多样性 is true then Mutate.Indpb is very-high and cr is НИЗКО']"
    )
    assert system.infer({"gro\u0308ße": 1, "多样性": 0}) == {"mutate.indpb": 1, "CR": 0}


@pytest.mark.parametrize(
    ("rule", "column", "cause"),
    [
        ("if x is lo then z is low", 13, "Unknown term 'lo' of 'x'. Did you mean 'low'?"),
        ("if xx is low then z is low", 8, "Unknown input 'xx'. Did you mean 'x'?"),
        ("'if x is low then y is low'", 23, "Unknown output 'y'"),
        ("when x is low then z is low", 5, "Expected 'if'"),
        ("if x = low then z is low", 10, "Expected 'is'"),
        ("if (x is low then z is low", 18, "')'"),
        ("if x is low", 16, "the rule ends"),
        ("if x is then z is low", 13, "the name of a term"),
        ("if x is low then z is low or z is high", 31, "the end of the rule"),
        ("if x is low then z is low with weight 2", 43, "between 0 and 1"),
        ("if x is low then z is low with weight nan", 43, "between 0 and 1"),
        ("if x is low then z is low with weight 0,5", 43, "decimal comma"),
        ("if " + "(" * 33 + "x is low" + ")" * 33 + " then z is low", 40, "32 levels"),
        ("if x is " + "not " * 5000 + "low then z is low", 141, "32 levels"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_mistake_is_located_within_the_rule(rule, column, cause, text_of, errors_of):
    ((line, found_column, message),) = errors_of(text_of(rule))
    assert (line, found_column) == (7, column)
    assert cause in message


def test_a_mistake_is_located_in_a_rule_of_several_lines(text_of, errors_of):
    assert errors_of(text_of("if x is low\n      then z is hihg"))[0][:2] == (8, 17)
    assert errors_of(text_of(">\n    if x is low\n    then z is hihg"))[0][:2] == (9, 15)
