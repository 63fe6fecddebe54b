import numpy as np
import pytest

import ctrlkit as ck
from ctrlkit.controllers.switches import When
from ctrlkit.core.controller import walk

WIDE = {"p": ck.Real(0, 1000, init=0)}


class Step(ck.Controller):
    """Sets p to times·p + plus, and remembers when it was asked and what improvement it saw."""

    parameters = ("p",)

    def __init__(self, plus=0, times=1, epoch=1):
        self.plus, self.times, self.epoch, self.calls = plus, times, epoch, []

    def update(self, state, values):
        self.calls.append((state.generation, state.improvement))
        return {"p": self.times * values["p"] + self.plus}


def course(control, costs):
    values = []
    for cost in costs:
        control.observe([cost])
        values.append(control["p"])
    return values


def calls(control):
    return [one.calls for one in walk(control.controllers) if isinstance(one, Step)]


def test_chain_passes_changes_on_and_keeps_each_clock(running):
    control = running(WIDE, ck.chain(Step(plus=1), Step(times=2, epoch=2)))
    assert course(control, [0] * 4) == [2, 3, 8, 9]


def test_every_gives_the_whole_epochs_improvement(running):
    control = running(WIDE, ck.every(3, Step(plus=1)))
    assert course(control, range(0, -14, -2)) == [1, 1, 1, 2, 2, 2, 3]
    assert calls(control) == [[(0, 0), (3, 6), (6, 6)]]


def test_every_pools_the_credit(running, generation):
    control = running({"p": ck.Real(0, 9, init=1)}, ck.every(2, ck.SuccessRule("p", target=0.5, factor=4)))
    control.observe([0])
    generation(control, [1, 1])
    assert control["p"] == 1
    generation(control, [1, -1])
    assert control["p"] == 2


def test_phases_switch_by_progress(running):
    control = running(WIDE, ck.phases({0.8: None, 0.2: Step(plus=1), 0.5: Step(plus=100)}), generations=10)
    assert course(control, [0] * 11) == [0, 0, 1, 2, 3, 103, 203, 303, 303, 303, 303]


def test_phases_notice_a_leap_in_evaluations(running):
    control = running(WIDE, ck.phases({0: Step(epoch=50), 0.5: Step(plus=7)}), evaluations=1000)
    for evaluations in 10, 25, 600:
        control.observe([0], evaluations=evaluations)
    assert control["p"] == 7


def test_a_phase_needs_a_budget():
    with pytest.raises(ck.CtrlkitError, match="needs a budget"):
        ck.Control(WIDE, ck.phases({0: Step()}))


@pytest.mark.parametrize("budget", [{"generations": 2000}, {"evaluations": 2001}])
def test_a_host_that_skips_idle_generations_gets_the_same_values(running, budget):
    def controller():
        late = ck.chain(ck.every(70, ck.RandomVariation("p")), ck.HyperHeuristic("q", epoch=110))
        return ck.phases({0: ck.smooth(ck.HyperHeuristic("p", epoch=90)), 0.37: late})

    parameters = WIDE | {"q": ck.Real(0, 1)}
    expected = course(running(parameters, controller(), **budget), range(0, -2001, -1))
    control, seen = running(parameters, controller(), **budget), 0
    while control.generation < 2000:
        control.skip(min(control.idle_generations, 2000 - control.generation) - 1)
        control.observe([-control.generation - 1], evaluations=control.generation + 2)
        assert set(expected[control.generation :][: control.idle_generations]) == {control["p"]}
        seen += 1
    assert seen < 70


@pytest.mark.parametrize("condition", ["stagnation > 1", lambda state: state.stagnation > 1])
def test_when(running, condition):
    control = running(WIDE, ck.when(condition, Step(plus=100), otherwise=Step(plus=1)))
    assert course(control, [5, 5, 5, 5, 4]) == [1, 2, 102, 202, 203]
    assert control.report()[0].endswith("held in 2 of 5 checks.")


@pytest.mark.parametrize(
    "wrap", [lambda one: one, ck.chain, lambda one: ck.every(3, ck.chain(one)), lambda one: ck.smooth(one, 1)]
)
def test_a_resting_branch_is_not_judged_by_anothers_results(running, wrap):
    control = running(WIDE, ck.when("generation < 1 or generation > 2", wrap(Step(epoch=3))))
    course(control, [0, -1, -100, -200, -202, -206])
    # It ran generations 1, 4 and 5, which gained 1, 2 and 4.
    assert calls(control) == [[(0, 0), (5, 7)]]


def test_a_branch_that_returns_in_mid_epoch_restores_its_values(running):
    control = running(
        WIDE, ck.when("generation == 1", Step(plus=50), ck.HyperHeuristic("p", [7, 8], epoch=3))
    )
    assert course(control, [0] * 5) == [7, 57, 7, 7, 8]


def test_credit_goes_to_the_branch_in_charge_only(running, generation):
    rule = ck.SuccessRule("p", factor=2)
    control = running({"p": ck.Real(0, 99, init=1)}, ck.when("generation > 1", rule))
    control.observe([0])
    for gain in -1, -1, 1:
        generation(control, [gain])
    assert control["p"] == 2


def test_members_from_before_a_switch_take_the_populations_rate(running, generation):
    control = running({"p": ck.Real(0, 1, init=0.2)}, ck.when("generation >= 0", ck.SelfAdaptiveRates("p")))
    old = control.draw(1)
    control.observe([0], trials=old)
    new = generation(control, [1], inherit=old)
    control.observe([0, 0], trials=old + new)
    assert control.draw(2, inherit=old + new)["p"] == pytest.approx([0.3, 0.4])


def test_a_branch_that_never_ran_is_named(running):
    control = running(WIDE, ck.when("stagnation > 99", ck.HyperHeuristic("p")))
    course(control, [0] * 3)
    assert control.warnings() == ["HyperHeuristic(p) was never in charge."]


def test_a_host_credits_children_only_where_a_condition_may_read_them(running):
    def per_child(condition):
        return running(WIDE, When(condition, ck.RandomVariation("p"), None)).per_child

    assert [per_child(each) for each in ("stagnation > 1", "success_rate > 0.2", bool)] == [False, True, True]


@pytest.mark.parametrize(
    ("parameter", "wanted", "weight", "expected"),
    [
        (ck.Real(0, 16, init=0), 16, 0.25, [4, 7, 9.25]),
        (ck.Real(1, 256, init=1, log=True), 256, 0.5, [16, 64, 128]),
        (ck.Integer(0, 9, init=0), 1, 0.25, [0, 0, 1]),
        (ck.Choice([3, 5]), 5, 0.1, [5, 5, 5]),
    ],
)
def test_smooth(running, parameter, wanted, weight, expected):
    control = running({"p": parameter}, ck.smooth(Step(plus=wanted, times=0), weight))
    assert course(control, [0] * 3) == pytest.approx(expected)


def test_smooth_blends_each_childs_value(running):
    control = running({"p": ck.Real(0, 1, init=0.5)}, ck.smooth(ck.Bandit("p", [0, 1]), 0.5))
    assert np.sort(control.draw(2)["p"]).tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (ck.chain, "at least one controller"),
        (lambda: ck.chain("fuzzy-a"), "not the SPEC"),
        (lambda: ck.chain(ck.Fuzzy), r"Did you mean Fuzzy\(...\)"),
        (lambda: ck.every(0, Step()), "n must be"),
        (lambda: ck.phases({}), "takes a dict"),
        (lambda: ck.phases({50: Step()}), "from 0 to 1"),
        (lambda: ck.when(True, Step()), "condition must be"),
        (lambda: ck.when("best < 1", None), "not a controller"),
        (lambda: ck.smooth(Step(), weight=0), "weight must be"),
    ],
)
def test_bad_options(build, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        build()
