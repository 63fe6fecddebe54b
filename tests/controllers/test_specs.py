import pickle

import pytest

import ctrlkit as ck
from ctrlkit.controllers.entries import split_spec
from ctrlkit.controllers.presets import PRESETS
from ctrlkit.controllers.specs import plan, preview
from ctrlkit.core import registry
from ctrlkit.core.controller import title
from ctrlkit.core.host import Host, resolve
from ctrlkit.fuzzy.loading import shipped_folder

HOST = Host(
    {
        "cxpb": ck.Real(0, 1, init=0.5, role="rate"),
        "mutpb": ck.Real(0, 1, init=0.2, role="rate"),
        "mutate.sigma": ck.Real(0.01, 9, init=1, log=True, role="strength"),
        "mu": ck.Integer(2, 99, init=10),
    }
)
RULES = """
inputs: {diversity: {terms: [low, high]}}
outputs: {mutpb: {terms: [low, high]}}
rules: [if diversity is low then mutpb is high, if diversity is high then mutpb is low]
"""


def titles(*entries, host=HOST):
    return [title(controller) for controller in plan(entries, host).controllers]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.yaml").write_text(RULES)
    (tmp_path / "any.yaml").write_bytes((shipped_folder() / "fuzzy-b.yaml").read_bytes())
    return tmp_path


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("auto", ("auto", ())),
        ("ac:cxpb, mutate.indpb", ("ac", ("cxpb", "mutate.indpb"))),
        (r"C:\rules\mine.yaml", (r"C:\rules\mine.yaml", ())),
        (r"C:\rules\mine.yaml:mutpb", (r"C:\rules\mine.yaml", ("mutpb",))),
        ("C:mine.YAML", ("C:mine.YAML", ())),
        ("runs/12:30/mine", ("runs/12:30/mine", ())),
        ("12:30.yml:a,b", ("12:30.yml", ("a", "b"))),
    ],
)
def test_splitting(spec, expected):
    assert split_spec(spec) == expected


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (["off"], []),
        (["fuzzy-a"], ["Fuzzy(mutpb)"]),
        (["HH-ELI:cxpb,mu"], ["HyperHeuristic(cxpb)", "HyperHeuristic(mu)"]),
        (["ac"], ["AdaptiveRates(cxpb, mutpb)"]),
        (["random"], ["RandomVariation(cxpb, mutpb, mutate.sigma)"]),
        (
            ["random", "sac", "self-c"],
            ["RandomVariation(mutate.sigma)", "SelfAdaptiveRates(cxpb)", "SelfAdaptive(mutpb)"],
        ),
        (
            ["random", "off:cxpb", ck.SuccessRule("mutate.sigma")],
            ["RandomVariation(mutpb)", "SuccessRule(mutate.sigma)"],
        ),
        (["lsac", "rules.yaml"], ["LightSelfAdaptiveRates(cxpb)", "Fuzzy(mutpb)"]),
        (["any.yaml"], ["Fuzzy(mutpb)"]),
        (["any.yaml:cxpb,mu"], ["Fuzzy(cxpb)", "Fuzzy(mu)"]),
        (["ga-rates"], ["Fuzzy(mutpb, cxpb)"]),
    ],
)
def test_what_each_entry_takes(entries, expected):
    assert titles(*entries) == expected


def test_the_host_says_which_parameter_is_the_main_one():
    assert titles("hh-prob", host=Host(HOST.parameters, main="mu")) == ["HyperHeuristic(mu)"]


@pytest.mark.parametrize(
    ("preset", "option", "value"),
    [
        ("hh-eli", "selection", "elitist"),
        ("hh-prob", "selection", "probabilistic"),
        ("self-a", "scope", "best"),
        ("self-b", "scope", "mean"),
        ("self-c", "scope", "individual"),
    ],
)
def test_the_papers_variants(preset, option, value):
    assert getattr(plan([preset], HOST).controllers[0], option) == value


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_is_described_and_starts(name):
    assert registry.find("preset", name).__doc__
    assert ck.Control(HOST.parameters, name, generations=50).values.keys() == HOST.parameters.keys()


def test_a_path_may_be_an_object_or_hold_a_colon(folder):
    try:
        (folder / "at 12:30").write_text(RULES)
    except OSError:
        pytest.skip("this file system allows no colon in a name")
    assert titles("at 12:30") == titles(folder / "rules.yaml") == ["Fuzzy(mutpb)"]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (["fuzy-a"], "Unknown preset 'fuzy-a'. Did you mean 'fuzzy-a'"),
        (["schedule"], "after 'use:' in a control file"),
        ([""], "Unknown preset ''"),
        (["rule.yaml"], "no file 'rule.yaml'. Did you mean 'rules.yaml'"),
        (["."], "Cannot read"),
        (["x" * 5000 + "/y.yaml"], "There is no file"),
        (["ac:"], "Cannot read the SPEC"),
        (["ac:cxpb,cxpb"], "each once"),
        (["rules.yaml:cxpb"], "names its own parameters"),
        (["rules.yaml", "ac:mutpb"], "rules.yaml and ac:mutpb both write 'mutpb'"),
        ([ck.Fuzzy], r"Did you mean Fuzzy\(...\)"),
        ([3], "not a controller"),
    ],
)
def test_mistakes_that_need_no_host(entries, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        preview(entries)


@pytest.mark.parametrize(
    ("entries", "host", "message"),
    [
        (["fuzzy-a:mutbp"], HOST, "Unknown parameter 'mutbp' for this loop. Did you mean 'mutpb'"),
        (["off:mutbp"], HOST, "Unknown parameter"),
        (["ac", "hh-eli:cxpb,mutpb"], HOST, "ac finds nothing to control"),
        (["random"], Host({"a": ck.Real(0, 1)}), "as in random:a"),
        (["fuzzy-a"], Host({"a": ck.Real(0, 1), "b": ck.Real(0, 1)}), "no main parameter. Name one of a, b"),
    ],
)
def test_mistakes_that_need_the_host(entries, host, message):
    preview(entries)
    with pytest.raises(ck.CtrlkitError, match=message):
        plan(entries, host)


def test_a_preview_needs_its_files_no_more(folder, monkeypatch):
    (folder / "control.yaml").write_text(
        "parameters: {mu: {high: 20}}\ncontrollers: [{use: fuzzy, parameter: mu, rules: any.yaml}]"
    )
    seen = preview(["control.yaml", "rules.yaml", "any.yaml:cxpb", "random"])
    assert (seen.named, seen.ranges, seen.idle) == ({"mu", "mutpb", "cxpb"}, {"mu": {"high": 20}}, False)
    for file in folder.iterdir():
        file.unlink()
    monkeypatch.chdir(folder.parent)
    planned = resolve(pickle.loads(pickle.dumps(seen)).entries, HOST)
    assert list(map(title, planned.controllers)) == [
        "Fuzzy(mu)",
        "Fuzzy(mutpb)",
        "Fuzzy(cxpb)",
        "RandomVariation(mutate.sigma)",
    ]
    assert planned.parameters["mu"].high == 20


def test_only_off_is_idle():
    assert [preview(each).idle for each in (["off"], ["off", "off:mu"], ["off", "ac"])] == [True, True, False]
    assert preview(["off:mu"]).named == set()
