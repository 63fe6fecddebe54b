import copy
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctrlkit.controllers.fuzzy import Fuzzy
from ctrlkit.controllers.fuzzy_memory import BaseScores, Recent
from ctrlkit.core.control import Control
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.host import Host
from ctrlkit.core.host_control import HostControl
from ctrlkit.core.parameters import Choice, Integer, Real
from ctrlkit.fuzzy.loading import load_rules, parse_rules

UNIT = {"p": Real(0, 1, init=0.5)}
VALUE = load_rules("fuzzy-a").inputs["value"]


def linear(source="x", output="p", low=0, high=1, more="", mode="set"):
    """The text of rules whose result runs from `low` to `high` as the input runs from 0 to 1."""
    return (
        f"inference: tsk\ninputs:\n  {source}: {{terms: [a, b]{more}}}\n"
        f"outputs:\n  {output}: {{range: [{low}, {high}], mode: {mode}, terms: [a, b]}}\n"
        f"rules:\n  - if {source} is a then {output} is a\n  - if {source} is b then {output} is b\n"
    )


def hosted(controller, parameters=UNIT, **options):
    return HostControl(Host(parameters), controller, seed=1, **options)


def course(control, signal):
    values = []
    for x in signal:
        control.observe([1.0], signals={"x": x})
        values.append(control["p"])
    return values


def test_equation_3_by_hand():
    scores = BaseScores(VALUE, history=2)
    for value, gain in [(0, 100), (1 / 24, 8), (1 / 12, 2)]:  # L to the degrees 1, 3/4 and 1/2; else LMB.
        scores.record(value, gain)
    low = (8 * 0.75 * 1 + 2 * 0.5 * 2) / (0.75 * 1 + 0.5 * 2)
    next_to_low = (8 * 0.25 * 1 + 2 * 0.5 * 2) / (0.25 * 1 + 0.5 * 2)
    assert scores.scores == pytest.approx([low, next_to_low, 0, 0, 0, 0, 0])
    assert scores.best() == "L"
    scores.record(5 / 6, 5)
    assert scores.scores[4:] == [0, 5, 0]
    assert scores.best() == "MHB"


def test_a_tie_goes_to_the_lowest_base():
    scores = BaseScores(VALUE, history=5)
    assert scores.best() == "L"
    for gain in (0.1, 0.7, 0.3):
        scores.record(0.6, gain)
    assert scores.best() == "M"


def test_the_best_value_is_that_of_the_largest_recent_gain():
    recent = Recent(2)
    for value, gain in [(0.1, 9), (0.2, 5), (0.3, 1)]:
        recent.record(value, gain)
    assert recent.best_value() == 0.2


@pytest.mark.parametrize(
    ("generations", "epoch", "samples"), [(15, 1, 3), (40, 1, 8), (1000, 5, 11), (10**6, 500, 11)]
)
def test_the_learning_stage_tries_evenly_spaced_values(generations, epoch, samples):
    control = hosted(Fuzzy("p"), generations=generations)
    tried = np.reshape(course(control, [0] * samples * epoch), (samples, epoch))
    assert control.controllers[0].epoch == epoch
    assert (tried == tried[:, :1]).all()
    assert sorted(tried[:, 0]) == pytest.approx(np.linspace(0, 1, samples))


@pytest.mark.parametrize(("generations", "cause"), [(14, "too short"), (None, "without a budget")])
def test_a_skipped_learning_stage_is_told(generations, cause):
    control = hosted(Fuzzy("p"), generations=generations)
    # Nothing is gained, so base L is in force, and M is three terms above it: NU, which peaks at -0.36.
    assert course(control, [0, 0]) == pytest.approx([0.5, 0.14], abs=1e-3)
    assert cause in control.warnings()[0]


def test_a_run_that_ends_while_learning_is_too_short():
    control = hosted(Fuzzy("p"), generations=100)
    course(control, [0] * 5)
    assert "too short" in control.warnings()[0]


@pytest.mark.parametrize("rules", ["fuzzy-a", "fuzzy-b"])
@pytest.mark.parametrize("target", [0.15, 0.85])
def test_the_papers_rules_find_the_value_that_gains_most(rules, target):
    control, cost, values = Control(UNIT, Fuzzy("p", rules), generations=100, seed=0), 0.0, []
    for _ in range(100):
        control.observe([cost, cost + 1])
        values.append(control["p"])
        cost -= math.exp(-(((control["p"] - target) / 0.2) ** 2))
    assert np.mean(values[30:]) == pytest.approx(target, abs=0.12)


@pytest.mark.parametrize(
    ("mode", "low", "high", "expected"),
    [("set", 0, 0.8, [0.2, 0.8, 0.8]), ("add", 0, 0.4, [0.6, 1, 1]), ("multiply", 0, 2, [0.25, 0.5, 1])],
)
def test_outputs_set_add_or_multiply(mode, low, high, expected):
    control = hosted(Fuzzy(rules=parse_rules(linear(low=low, high=high, mode=mode))))
    assert course(control, [0.25, 1, 7]) == pytest.approx(expected)


def test_recent_max_divides_by_the_largest_of_the_last_epochs():
    control = hosted(Fuzzy(rules=parse_rules(linear(more=", normalize: recent-max")), history=2))
    assert course(control, [0, 8, 2, 1, math.inf, -3, -3]) == pytest.approx([0, 1, 0.25, 0.5, 1, 0, 0])


def test_a_step_is_on_the_parameters_own_scale():
    rules = parse_rules(linear(output="step", low=-0.25, high=0.25, mode="add"))
    control = hosted(Fuzzy("p", rules), {"p": Real(1e-4, 1, init=0.01, log=True)})
    assert course(control, [1, 1, 1, 0]) == pytest.approx([0.1, 1, 1, 0.1])


@pytest.mark.parametrize(("parameter", "output", "high"), [(None, "p", 0.4), ("p", "step", 0.04)])
def test_small_steps_add_up_on_an_integer(parameter, output, high):
    rules = parse_rules(linear(output=output, high=high, mode="add"))
    assert course(hosted(Fuzzy(parameter, rules), {"p": Integer(0, 10, init=2)}), [1] * 4) == [2, 3, 3, 4]


def test_inputs_are_signals_or_parameters_in_any_letter_case():
    control = hosted(Fuzzy(rules=parse_rules(linear("PROGRESS"))), generations=4)
    assert course(control, [0, 0, 0]) == [0, 0.25, 0.5]
    control = hosted(
        Fuzzy(rules=parse_rules(linear("Mutate.Indpb"))), UNIT | {"mutate.indpb": Real(0, 1, 0.3)}
    )
    assert course(control, [0]) == pytest.approx([0.3])


def test_starting_spells_an_output_as_the_host_does():
    controller = Fuzzy(rules=parse_rules(linear(output="cr")))
    controller.start({"CR": Real(0, 1)}, np.random.default_rng(0))
    assert controller.parameters == ("CR",)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Fuzzy(), "any one parameter"),
        (lambda: Fuzzy("p", parse_rules(linear())), "names its own"),
        (lambda: Fuzzy("p", epoch=0), "epoch"),
        (lambda: Fuzzy("p", history=0.5), "history"),
        (lambda: hosted(Fuzzy("p"), {"p": Choice([1, 2])}), "Choice"),
        (lambda: hosted(Fuzzy(rules=parse_rules(linear())), UNIT | {"x": Choice([1, 2])}), "Choice"),
        (lambda: hosted(Fuzzy(rules=parse_rules(linear("progress")))), "needs a budget"),
        (lambda: course(hosted(Fuzzy(rules=parse_rules(linear("success_rate")))), [0] * 9), "needs credit"),
        (
            lambda: course(hosted(Fuzzy(rules=parse_rules(linear("diversty")))), [0]),
            "line 3.*mean 'diversity'",
        ),
    ],
)
def test_a_mistake_is_named(attempt, cause):
    with pytest.raises(CtrlkitError, match=cause):
        attempt()


def test_the_report_tells_what_acted_and_what_did_not():
    text = linear(high=4).replace("{terms: [a, b]}", "{terms: [a, m, b, z]}") + "  - if x is z then p is b\n"
    control = hosted(Fuzzy(rules=parse_rules(text, "mine.yaml")))
    assert course(control, [0, 0, 0, 1 / 3, math.nan, 2 / 3]) == [0, 0, 0, 0, 0, 1]
    assert control.report() == [
        "mine.yaml on p: 5 decisions (epochs of 1 generation).",
        "75% of all firing: line 7, if x is a then p is a.",
        "25% of all firing: line 8, if x is b then p is b.",
        "Never fired: line 9, if x is z then p is b.",
        "The inputs ranged over x 0..0.667.",
        "No rule fired for p in 1 of 5 decisions, so it stayed.",
        "The rules asked for p outside its range in 1 of 5 decisions.",
    ]
    assert "x was not a number in 1 epoch," in control.warnings()[0]


def test_the_report_names_the_bases():
    control = hosted(Fuzzy("p"), generations=60)
    course(control, [0] * 60)
    assert control.report()[1] == "Bases in force: L 100%. Never: LMB, LMA, M, MHA, MHB, H."
    assert control.warnings() == []


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda control: pickle.loads(pickle.dumps(control))])
@pytest.mark.parametrize("stop", [4, 25])
def test_a_copy_made_mid_run_goes_on_identically(duplicate, stop):
    def run(control, generations):
        return [control.observe(costs[generation]) or control["p"] for generation in generations]

    costs = np.random.default_rng(0).random((60, 4)) - np.arange(60)[:, None] / 4
    controller = Fuzzy("p", "fuzzy-b")
    controller.watch()
    control = hosted(controller, generations=60)
    run(control, range(stop))
    twin = duplicate(control)
    assert run(twin, range(stop, 60)) == run(control, range(stop, 60))
    assert twin.report() == control.report()


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.sampled_from(["fuzzy-a", "fuzzy-b"]),
    st.sampled_from([Real(-3, 5), Real(1e-9, 10, log=True), Integer(2, 9)]),
    st.lists(
        st.lists(st.floats() | st.sampled_from([-1.7e308, 1.7e308, 0.0]), min_size=1, max_size=3), min_size=8
    ),
)
def test_no_fitness_pushes_the_parameter_out_of_range(rules, parameter, generations):
    control = hosted(Fuzzy("p", rules), {"p": parameter}, generations=15)
    for fitness in generations:
        control.observe(fitness)
        assert parameter.low <= control["p"] <= parameter.high
    assert "decision" in control.report()[0]


@pytest.fixture
def watched(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text(linear())
    controller = Fuzzy(rules=path, epoch=2)
    controller.watch()
    control = hosted(controller, UNIT | {"q": Real(0, 1)})
    assert course(control, [1]) == [1]
    return path, control


def test_a_saved_file_takes_effect_at_the_next_epoch(watched, capsys):
    path, control = watched
    path.write_text(linear(high=0.4))
    assert course(control, [1] * 4) == [1, 0.4, 0.4, 0.4]
    assert capsys.readouterr() == ("", f"ctrlkit: reloaded {path} at generation 2.\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (linear().replace("is b", "is c"), "line 8, column 13: Unknown term 'c'"),
        ("", "empty"),
        (None, "Cannot read"),
        (linear("y"), "no signal and no parameter"),
        (linear("progress"), "does not measure 'progress'"),
        (linear(output="q"), "'q' is new"),
        (linear(output="step", mode="add"), "any one parameter"),
    ],
    ids=range(7),
)
def test_a_broken_save_keeps_the_old_rules_and_says_why_once(watched, capsys, text, cause):
    path, control = watched
    path.unlink() if text is None else path.write_text(text)
    assert course(control, [0.7] * 6)[-1] == pytest.approx(0.7)
    error = capsys.readouterr().err
    assert error.count("keeping the old rules") == 1
    assert cause in error
    path.write_text(linear(high=0.4))
    assert course(control, [1, 1])[-1] == 0.4
