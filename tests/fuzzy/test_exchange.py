"""Systems are generated twice, as a rule file and with scikit-fuzzy's own functions, and then compared."""

import json

import numpy as np
import pytest
import skfuzzy
from hypothesis import given, settings
from hypothesis import strategies as st
from skfuzzy import control

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.fuzzy.exchange import from_skfuzzy
from ctrlkit.fuzzy.loading import load_rules, parse_rules

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

UNIVERSE = np.arange(401) / 400
PEER_SHAPES = {
    "triangle": lambda numbers: skfuzzy.trimf(UNIVERSE, numbers),
    "trapezoid": lambda numbers: skfuzzy.trapmf(UNIVERSE, numbers),
    "gaussian": lambda numbers: skfuzzy.gaussmf(UNIVERSE, *numbers),
    "bell": lambda numbers: skfuzzy.gbellmf(UNIVERSE, *numbers),
    "sigmoid": lambda numbers: skfuzzy.sigmf(UNIVERSE, *numbers),
}
PEER_TNORMS = {"min": (np.fmin, np.fmax), "product": (np.multiply, lambda a, b: 1 - (1 - a) * (1 - b))}


def corners(count):
    return st.lists(st.integers(0, 10), min_size=count, max_size=count, unique=True).map(
        lambda tenths: [tenth / 10 for tenth in sorted(tenths)]
    )


CENTRE, WIDTH = st.floats(0.1, 0.9), st.floats(0.2, 0.5)
SHAPE = st.one_of(
    st.tuples(st.just("triangle"), corners(3)),
    st.tuples(st.just("trapezoid"), corners(4)),
    st.tuples(st.just("gaussian"), st.tuples(CENTRE, WIDTH)),
    st.tuples(st.just("bell"), st.tuples(WIDTH, st.integers(1, 3), CENTRE)),
    st.tuples(st.just("sigmoid"), st.tuples(CENTRE, st.sampled_from([-10, 4, 10]))),
)
TERM = st.sampled_from("abc")
CONDITION = st.recursive(
    st.tuples(st.just("is"), st.sampled_from("xy"), TERM),
    lambda inner: st.tuples(st.just("not"), inner) | st.tuples(st.sampled_from(["and", "or"]), inner, inner),
    max_leaves=4,
)
RULE = st.tuples(
    CONDITION, st.dictionaries(st.sampled_from("uv"), TERM, min_size=1), st.sampled_from([1.0, 0.7])
)
DESIGN = st.fixed_dictionaries(
    {
        "terms": st.fixed_dictionaries(
            {name: st.fixed_dictionaries(dict.fromkeys("abc", SHAPE)) for name in "xyuv"}
        ),
        "rules": st.lists(RULE, min_size=1, max_size=4),
        "tnorm": st.sampled_from(list(PEER_TNORMS)),
    }
)
POINTS = [{"x": x, "y": y} for x, y in UNIVERSE[np.random.default_rng(0).integers(401, size=(4, 2))]]


def sentence(node):
    if node[0] == "is":
        return f"{node[1]} is {node[2]}"
    return (
        f"not {sentence(node[1])}"
        if node[0] == "not"
        else f"({sentence(node[1])} {node[0]} {sentence(node[2])})"
    )


def ours(design):
    variables = {
        name: {"terms": {term: dict([shape]) for term, shape in terms.items()}}
        for name, terms in design["terms"].items()
    }
    rules = [
        f"if {sentence(condition)} then {', '.join(map(' is '.join, then.items()))} with weight {weight}"
        for condition, then, weight in design["rules"]
    ]
    inputs, outputs = ({name: variables[name] for name in names} for names in ("xy", "uv"))
    return parse_rules(
        json.dumps({"tnorm": design["tnorm"], "inputs": inputs, "outputs": outputs, "rules": rules})
    )


def peer(design):
    variables = {
        name: (control.Antecedent if name in "xy" else control.Consequent)(UNIVERSE, name) for name in "xyuv"
    }
    for name, terms in design["terms"].items():
        for term, (shape, numbers) in terms.items():
            variables[name][term] = PEER_SHAPES[shape](numbers)

    def build(node):
        if node[0] in ("is", "not"):
            return variables[node[1]][node[2]] if node[0] == "is" else ~build(node[1])
        return build(node[1]) & build(node[2]) if node[0] == "and" else build(node[1]) | build(node[2])

    return control.ControlSystem(
        control.Rule(
            build(condition),
            [variables[o][t] % weight for o, t in then.items()],
            None,
            *PEER_TNORMS[design["tnorm"]],
        )
        for condition, then, weight in design["rules"]
    )


def simulate(control_system, point):
    simulation = control.ControlSystemSimulation(control_system, cache=False)
    simulation.inputs({each.label: point[each.label] for each in control_system.antecedents})
    simulation.compute()
    return dict(simulation.output)


def infer(system, point, base=None):
    outputs = system.infer({name: point[name] for name in system.inputs}, base)
    return {name: value for name, value in outputs.items() if value is not None}


@settings(derandomize=True, deadline=None, max_examples=12)
@given(DESIGN)
def test_generated_systems_agree_with_scikit_fuzzy_and_survive_both_exchanges(design):
    system, control_system = ours(design), peer(design)
    imported, exported = from_skfuzzy(control_system), system.to_skfuzzy()
    for point in POINTS:
        expected = pytest.approx(simulate(control_system, point), abs=0.002)
        assert infer(system, point) == expected
        assert infer(imported, point) == expected
        assert simulate(exported, point) == expected


@settings(derandomize=True, deadline=None, max_examples=25)
@given(design=DESIGN)
def test_saving_and_loading_change_nothing(design, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "saved.yaml"
    system = ours(design)
    system.save(path)
    loaded = load_rules(path)
    assert (loaded.inputs, loaded.outputs, loaded.text) == (system.inputs, system.outputs, system.text)
    assert [loaded.explain(point) for point in POINTS] == [system.explain(point) for point in POINTS]


@pytest.mark.parametrize(
    ("defuzzifier", "tnorm"),
    [
        ("centroid", "min"),
        ("bisector", "product"),
        ("centroid", "lukasiewicz"),
        ("mom", "min"),
        ("som", "product"),
        ("lom", "lukasiewicz"),
    ],
)
def test_hedges_and_each_choice_of_method_agree_there_and_back(defuzzifier, tnorm, text_of):
    rules = [
        "if x is not very low then z is high",
        "if not (x is somewhat high and y is low) then z is very low",
    ]
    rules += ["if very not (x is low and y is high) then z is high with 0.9"] * (tnorm == "min")
    system = parse_rules(text_of(*rules, more=f"defuzzifier: {defuzzifier}\ntnorm: {tnorm}"))
    exported = system.to_skfuzzy()
    imported = from_skfuzzy(exported)
    for point in POINTS:
        assert simulate(exported, point) == pytest.approx(infer(system, point), abs=0.002)
        assert infer(imported, point) == pytest.approx(infer(system, point), abs=0.002)


def test_the_papers_terms_come_back_unchanged():
    # Their corners lie within rounding of the exported samples, which can hide them from the import.
    system = load_rules("fuzzy-a")
    imported = from_skfuzzy(system.to_skfuzzy("M"))
    for term, back in zip(system.outputs["step"].terms, imported.outputs["step"].terms, strict=True):
        assert (back.name, back.shape, back.numbers) == (term.name, "triangle", pytest.approx(term.numbers))


def tipping():
    service, tip = (
        control.Antecedent(np.arange(11), "service level"),
        control.Consequent(np.arange(26), "tip"),
    )
    service.automf(3)
    tip["not much"], tip["more"] = (
        skfuzzy.trimf(tip.universe, [0, 0, 13]),
        skfuzzy.trapmf(tip.universe, [5, 13, 25, 25]),
    )
    return service, tip


def test_an_import_reads_like_a_file_that_a_person_wrote():
    service, tip = tipping()
    rules = [control.Rule(~service["good"], [tip["not much"], tip["more"] % 0.25])]
    text = from_skfuzzy(control.ControlSystem(rules)).text
    assert "triangle: [0.0, 5.0, 10.0]" in text
    assert "trapezoid: [5.0, 13.0, 25.0, 25.0]" in text
    assert "  - if service_level is not good then tip is not_much\n" in text
    assert "  - if service_level is not good then tip is more with weight 0.25\n" in text


def test_what_the_other_side_lacks_is_refused(text_of):
    service, tip = tipping()
    odd = control.Rule(service["good"] & service["poor"], tip["more"], and_func=lambda a, b: (a + b) / 2)
    with pytest.raises(CtrlkitError, match="t-norm"):
        from_skfuzzy(control.ControlSystem([odd]))
    tip.accumulation_method = np.multiply
    with pytest.raises(CtrlkitError, match="accumulation_method"):
        from_skfuzzy(control.ControlSystem([control.Rule(service["good"], tip["more"])]))
    with pytest.raises(CtrlkitError, match="Mamdani"):
        parse_rules(text_of("if x is low then z is low", more="inference: tsk")).to_skfuzzy()
    with pytest.raises(CtrlkitError, match="parentheses"):
        parse_rules(
            text_of("if very (x is low or y is low) then z is low", more="tnorm: product")
        ).to_skfuzzy()
