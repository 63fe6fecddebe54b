import pytest

import ctrlkit as ck
from ctrlkit.core.host import Host, Plan, resolve
from ctrlkit.core.host_control import HostControl

RATE = ck.Real(0, 1, init=0.5)
HOST = Host({"cxpb": RATE, "mutpb": RATE}, name="the toy")


class Watching(ck.Controller):
    """Stands for one of ctrlkit's own controllers that look at whole generations."""

    __module__ = "ctrlkit.controllers.watching"

    def __init__(self, epoch):
        self.epoch, self.seen = epoch, []

    def update(self, state, values):
        self.seen.append((state.generation, state.improvement, state.stagnation, state.progress))

    def report(self):
        return [f"Decided {len(self.seen)} times."]

    def warnings(self):
        return [] if self.seen else ["Never ran."]


@pytest.mark.parametrize(
    ("host", "expected"),
    [
        (HOST, "mutpb"),
        (Host({"mutpb": RATE, "th": RATE}, main="th"), "th"),
        (Host({"F": RATE}), "F"),
        (Host({"F": RATE, "CR": RATE}), None),
    ],
)
def test_the_main_parameter(host, expected):
    assert host.main_parameter == expected


def test_control_is_nothing_one_controller_or_several():
    one, other = Watching(1), Watching(2)
    assert resolve(None, HOST) == Plan(HOST.parameters, ())
    assert resolve(one, HOST).controllers == (one,)
    assert resolve(iter([one, other]), HOST).controllers == (one, other)


def test_it_tells_what_is_controlled(scripted):
    control = HostControl(HOST, scripted("mutpb", draw=lambda n, *_: {"mutpb": [0.1] * n, "note": [0] * n}))
    assert control.parameters == HOST.parameters
    assert (control.controlled, control.individual, control.generation) == (["mutpb"], set(), -1)
    control.draw(2)
    assert control.individual == {"mutpb"}
    control.observe([1])
    assert (control.individual, control.generation) == (set(), 0)


@pytest.mark.parametrize(("need", "offer"), [("credit", "trials"), ("trials", "credit")])
def test_a_need_that_the_host_cannot_meet_is_an_error_at_the_start(scripted, need, offer):
    host = Host(HOST.parameters, offers=(offer,), name="the toy")
    with pytest.raises(ck.CtrlkitError, match=r"Scripted\(mutpb\) needs .*which the toy does not offer"):
        HostControl(host, scripted("mutpb", needs=(need,)))
    assert HostControl(host, scripted("mutpb", needs=(offer, "budget")), generations=9).controlled == [
        "mutpb"
    ]


def test_children_are_followed_only_for_a_controller_that_may_use_them():
    class Users(ck.Controller):
        pass

    needy, whole = Watching(5), Watching(5)
    needy.needs, whole.parts = ("credit",), [needy]
    controls = [HostControl(HOST, given) for given in (None, Watching(5), needy, whole, Users())]
    assert [control.per_child for control in controls] == [False, False, True, True, True]
    for control in controls:
        control.observe([1])
    assert [control.idle_generations for control in controls] == [None, 5, 1, 1, 1]


def test_skipping_the_idle_generations_gives_the_same_signals():
    best = [9, 8, 8, 5, 5, 5, 5, 4, 4, 4, 4, 4, 2]
    stepped, batched = (HostControl(HOST, [Watching(4), Watching(6)], generations=12) for _ in range(2))
    for value in best:
        stepped.observe([value])
    while batched.generation < 12:
        stop = batched.generation + batched.idle_generations
        for generation in range(batched.generation + 1, stop):
            batched.found([best[generation]], generation)
        batched.skip(stop - batched.generation - 1)
        batched.observe([best[stop]])
    assert batched.trace["generation"].tolist() == [0, 4, 6, 8, 12]
    assert batched.controllers[1].seen == [(0, 0, 0, 0), (6, 4, 3, 0.5), (12, 3, 0, 1)]
    assert [one.seen for one in batched.controllers] == [one.seen for one in stepped.controllers]


def test_a_child_that_did_not_survive_still_counts_as_the_best():
    control = HostControl(HOST, Watching(1), maximize=True)
    control.observe([5])
    control.found([])
    control.found([2, 8])
    control.observe([6])
    assert control.trace["best"].tolist() == [5, 8]
    assert control.controllers[0].seen[1] == (1, 3, 0, None)


def test_a_budget_learnt_on_the_way():
    control = HostControl(HOST, Watching(1))
    for budget in (None, 4, 20):
        control.set_budget(budget)
        control.observe([1])
    assert [seen[3] for seen in control.controllers[0].seen] == [None, 0.25, 0.1]


def test_controllers_come_and_go_and_the_history_stays(scripted):
    control = HostControl(Host({}))
    control.observe([3])
    halving = scripted("mutpb", update=lambda _, values: {"mutpb": values["mutpb"] / 2}, needs=("credit",))
    control.attach(HOST, resolve(halving, HOST))
    control.observe([7])
    control.detach()
    for _ in range(4):
        control.observe([7])
    assert control.controlled == []
    assert control.trace["best"].tolist() == [3] * 6
    assert control.trace["mutpb"].tolist() == [0.5, 0.5, 0.25, 0.25, 0.25, 0.25]


def test_reports_and_warnings_come_from_the_running_copies():
    control = HostControl(HOST, [Watching(1), Watching(2)])
    assert control.warnings() == ["Never ran."] * 2
    for _ in range(3):
        control.observe([1])
    assert (control.report(), control.warnings()) == (["Decided 3 times.", "Decided 2 times."], [])


def test_a_host_may_add_parameters_and_set_values_itself():
    control = HostControl(HOST)
    control.observe([1])
    control.extend({"mutpb": ck.Real(0, 1, init=0.9), "mu": ck.Integer(1, 99, init=10)})
    control.observe([1])
    control.assume({"mu": 20})
    control.observe([1])
    assert control.trace["mutpb"].tolist() == [0.5] * 3
    assert control.trace["mu"].tolist() == [10, 10, 20]
