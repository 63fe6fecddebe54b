import contextlib
import json

import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck
from ctrlkit.controllers.building import arguments_of
from ctrlkit.controllers.catalogue import CONTROLLERS
from ctrlkit.controllers.control_file import read_control
from ctrlkit.controllers.control_schema import json_schema
from ctrlkit.controllers.specs import plan
from ctrlkit.core import registry
from ctrlkit.core.controller import title
from ctrlkit.core.host import Host
from ctrlkit.core.text_file import FileError
from ctrlkit.core.yaml_file import parse_document
from ctrlkit.fuzzy.loading import shipped_folder

UNIFORM = {"use": "cxUniform", "indpb": 0.5}
PARAMETERS = {
    "cxpb": ck.Real(0, 1, init=0.5, role="rate"),
    "mutpb": ck.Real(0, 1, init=0.2, role="rate"),
    "mutate.sigma": ck.Real(0.01, 9, init=5, role="strength"),
    "mu": ck.Integer(2, 99, init=10),
    "mate": ck.Choice(["cxTwoPoint", UNIFORM], init=UNIFORM),
    "pick": ck.Choice([min, max, sum], init=max),
    "size": ck.Choice([2, 4]),
}
EXAMPLE = """\
version: 1
parameters:
  mutate.sigma: {low: 0.001, high: 2, log: true}
  mate: {options: [cxTwoPoint, {use: cxUniform, indpb: 0.5}]}
controllers:
  - {use: fuzzy, parameter: mutpb, rules: fuzzy-a, epoch: 5}
  - {use: hyper-heuristic, parameter: mate}
  - use: when
    condition: stagnation > 10
    then: {use: random-variation, parameter: mutate.sigma}
    otherwise: {use: success-rule, parameter: mutate.sigma}
  - use: phases
    phases:
      0: {use: schedule, parameter: cxpb, values: {0: 0.9, 0.5: 0.25}, shape: cosine}
      0.5:
        use: chain
        controllers:
          - {use: smooth, weight: 0.25, controller: {use: adaptive-rates, parameters: [cxpb]}}
          - {use: every, n: 4, controller: {use: bandit, parameter: mu, values: [5, 50]}}
      0.9: null
"""


def planned(text):
    return plan(read_control(parse_document(text, "mine.yaml")), Host(PARAMETERS))


def trace_of(parameters, *controllers):
    control, rng = ck.Control(parameters, *controllers, generations=60, seed=1), np.random.default_rng(0)
    for _ in range(61):
        control.credit(control.draw(4), rng.random(4), rng.random(4))
        control.observe(rng.random(4))
    return list(control.trace.rows())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_runs_like_the_same_composition_in_python(tmp_path, encoding):
    (tmp_path / "mine.yaml").write_text(EXAMPLE, encoding=encoding)
    late = ck.chain(ck.smooth(ck.AdaptiveRates("cxpb"), 0.25), ck.every(4, ck.Bandit("mu", [5, 50])))
    assert trace_of(PARAMETERS, str(tmp_path / "mine.yaml")) == trace_of(
        PARAMETERS | {"mutate.sigma": ck.Real(0.001, 2, init=2, log=True, role="strength")},
        ck.Fuzzy("mutpb", epoch=5),
        ck.HyperHeuristic("mate"),
        ck.when("stagnation > 10", ck.RandomVariation("mutate.sigma"), ck.SuccessRule("mutate.sigma")),
        ck.phases({0: ck.Schedule("cxpb", {0: 0.9, 0.5: 0.25}, "cosine"), 0.5: late, 0.9: None}),
    )


@pytest.mark.parametrize(
    ("name", "fields", "expected"),
    [
        ("mutpb", "{high: 0.6}", ck.Real(0, 0.6, init=0.2, role="rate")),
        ("mutpb", "{low: 0.3}", ck.Real(0.3, 1, init=0.3, role="rate")),
        ("mutpb", "{init: 0.7, role: null}", ck.Real(0, 1, init=0.7)),
        (
            "mu",
            "{high: 500, log: true, role: pressure}",
            ck.Integer(2, 500, init=10, log=True, role="pressure"),
        ),
        ("mu", "{options: [4, 12, 40]}", ck.Choice([4, 12, 40], init=12)),
        (
            "mate",
            "{options: [cxOnePoint, {use: cxUniform, indpb: 0.5}]}",
            ck.Choice(["cxOnePoint", UNIFORM], UNIFORM),
        ),
        ("pick", "{options: [sum, min]}", ck.Choice([sum, min])),
        ("pick", "{init: sum}", ck.Choice([min, max, sum], init=sum)),
        ("size", "{low: 3, high: 9}", ck.Integer(3, 9, init=3)),
    ],
)
def test_a_range_changes_what_it_gives_and_keeps_the_rest(name, fields, expected):
    assert planned(f"parameters: {{{name}: {fields}}}").parameters == PARAMETERS | {name: expected}


def test_a_choice_that_the_host_declared_from_the_file_is_kept():
    assert planned(EXAMPLE).parameters["mate"] is PARAMETERS["mate"]


def test_presets_may_stand_among_the_controllers():
    text = "Controllers: [random, 'bandit:mu', {use: HH-ELI, Parameter: cxpb}, {use: self-a}]"
    expected = ["RandomVariation(mutate.sigma)", "Bandit(mu)", "HyperHeuristic(cxpb)", "SelfAdaptive(mutpb)"]
    assert list(map(title, planned(text).controllers)) == expected


def test_a_rule_file_is_found_beside_the_control_file(tmp_path):
    (tmp_path / "rules.yaml").write_bytes((shipped_folder() / "fuzzy-b.yaml").read_bytes())
    (tmp_path / "mine.yaml").write_text("controllers: [{use: fuzzy, parameter: mu, rules: rules.yaml}]")
    (fuzzy,) = plan([tmp_path / "mine.yaml"], Host(PARAMETERS)).controllers
    assert fuzzy.rules.path == tmp_path / "rules.yaml"
    (tmp_path / "rules.yaml").write_text("inputs: 3")
    with pytest.raises(FileError, match=r"rules.yaml, line 1, column 9"):
        plan([tmp_path / "mine.yaml"], Host(PARAMETERS))


@pytest.mark.parametrize(
    ("entry", "at", "message"),
    [
        ("- {use: fuzy, parameter: mutpb}", "fuzy", "Did you mean 'fuzzy'"),
        ("- {use: 'os:system'}", "'os", "Unknown controller"),
        ("- {parameter: mutpb}", "{", "with 'use'"),
        ("- 3", "3", "Expected a controller"),
        ("- schedule", "schedule", "Write it as {use: schedule"),
        ("- {use: fuzzy, parameter: mutpb, epoc: 5}", "epoc", "Did you mean 'epoch'"),
        ("- {use: fuzzy, parameter: mutpb, epoch: 0}", "0", "epoch must be"),
        ("- {use: fuzzy, parameter: mutpb, rules: fuzzy-c}", "fuzzy-c", "no rule file 'fuzzy-c'"),
        ("- {use: fuzzy, parameter: mutbp}", "mutbp", "Did you mean 'mutpb'"),
        ("- {use: success-rule}", "{", "needs the key 'parameter'"),
        ("- {use: success-rule, parameter: [mu, cxpb]}", "[", "by its name"),
        ("- {use: hh-eli, epoch: 3}", "epoch", "Unknown option 'epoch'"),
        ("- {use: self-adaptive, parameter: mu, scope: men}", "men", "Did you mean 'mean'"),
        ("- {use: smooth, controller: {use: bandit, parameter: mu, decay: 7}}", "7", "decay must be"),
        ("- {use: smooth, controller: {use: hh-eli}}", "hh-eli", "is a preset"),
        ("- {use: when, condition: best >, then: {use: bandit, parameter: mu}}", "best", "Cannot read"),
        (
            "- {use: phases, phases: {half: {use: bandit, parameter: mu}}}",
            "{use: bandit",
            "share of the budget",
        ),
        ("- {use: chain, controllers: [{use: bandit}]}", "{use: bandit", "needs the key"),
        ("mutbp: {low: 0}", "mutbp", "Did you mean 'mutpb'"),
        ("mutpb: {lo: 0}", "lo", "Did you mean"),
        ("mutpb: {low: 1, high: 0}", "{", "reversed"),
        ("mutpb: {low: 2}", "mutpb", "reversed"),
        ("mutpb: {log: true}", "mutpb", "must start above 0"),
        ("mutpb: {init: 3}", "mutpb", "init must be"),
        ("mu: {low: 2.5}", "mu", "must be whole"),
        ("mu: {options: [many]}", "mu", "takes whole numbers"),
        ("mate: {low: 0, high: 1}", "mate", "Give options"),
        ("mate: {options: [a], low: 0}", "{", "either options or a range"),
        ("mate: {options: [{indpb: 1}]}", "[", "Option 1 must be"),
    ],
)
def test_a_mistake_is_located(entry, at, message):
    with pytest.raises(FileError) as caught:
        planned(f"{'controllers' if entry.startswith('-') else 'parameters'}:\n  {entry}\n")
    (remark,) = caught.value.remarks
    assert message in remark.message
    assert remark[:3] == ("mine.yaml", 2, entry.index(at) + 3)


def test_all_mistakes_are_told_at_once():
    broken = EXAMPLE.replace("log:", "lg:").replace("epoch: 5", "epoch: x").replace("n: 4", "m: 4")
    with pytest.raises(FileError) as caught:
        planned(broken.replace("random-variation", "random-variations").replace("success-rule", "rule"))
    assert [remark.line for remark in caught.value.remarks] == [3, 6, 10, 11, 19]


@pytest.mark.parametrize("text", ["version: 1", "controllers: []", "controllers:"])
def test_a_file_that_does_nothing_is_refused(text):
    with pytest.raises(FileError, match="has no controllers"):
        planned(text)


junk = st.recursive(
    st.sampled_from([None, True, 0, 1, 3, -1, 0.5, 1e308, 10**400, "", "mu", "mate", "best > 1"])
    | st.just({"use": "bandit", "parameter": "mu"}),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["0", "mu", "use"]), inner),
    max_leaves=4,
)


@st.composite
def files(draw):
    use = draw(st.sampled_from(sorted(CONTROLLERS)))
    arguments = arguments_of(registry.find("controller", use))
    entry = {"use": use} | {
        name: draw(junk) for name, each in arguments.items() if each.default is each.empty
    }
    if "parameter" in arguments:
        entry["parameter"] = draw(st.sampled_from(["mu", "mate", "mutpb"]))
    entry[draw(st.sampled_from(sorted(arguments)))] = draw(junk)
    fields = st.dictionaries(
        st.sampled_from(["low", "high", "init", "log", "options"]), junk, min_size=1, max_size=2
    )
    ranges = st.dictionaries(st.sampled_from(sorted(PARAMETERS)), fields, min_size=1, max_size=1)
    return json.dumps({"controllers": [entry]} if draw(st.booleans()) else {"parameters": draw(ranges)})


@settings(derandomize=True, deadline=None, max_examples=300)
@given(files())
def test_any_file_runs_or_is_refused_in_plain_words(text):
    with contextlib.suppress(ck.CtrlkitError):
        result = planned(text)
        assert len(trace_of(result.parameters, *result.controllers)) == 61


def test_the_shipped_schema_is_current():
    assert (shipped_folder() / "control.schema.json").read_text(encoding="utf-8") == json_schema()


def test_the_schema_accepts_the_example_and_refuses_mistakes():
    schema = json.loads(json_schema())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    assert validator.is_valid(parse_document(EXAMPLE + "  - auto\n  - {use: ac, parameters: [a]}\n").data())
    for right, wrong in ("epoch", "epoc"), ("cosine", "cosin"), ("log:", "lg:"), ("n: 4", "n: x"):
        assert not validator.is_valid(parse_document(EXAMPLE.replace(right, wrong)).data())
