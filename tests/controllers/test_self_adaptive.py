import numpy as np
import pytest

import ctrlkit as ck
from ctrlkit.controllers.self_adaptive import sbx

UNIT = {"p": ck.Real(0, 1, init=0.5)}
GENE = "gene of p"


def test_sbx_by_hand():
    # With η = 5, u = 1/128 gives the spread (1/64)^(1/6) = 1/2, and u = 127/128 gives 2.
    first, second = np.array([0.4, 0.4, 0.4, 0.1]), np.array([0.6, 0.6, 0.6, 0.9])
    assert sbx(first, second, np.array([1 / 128, 0.5, 127 / 128, 127 / 128])) == pytest.approx(
        [0.45, 0.4, 0.3, 0]
    )


@pytest.mark.parametrize(("maximize", "best"), [(False, 1), (True, 2)])
def test_self_a_applies_the_best_members_gene_to_all(maximize, best):
    control = ck.Control(UNIT, ck.SelfAdaptive("p", scope="best"), maximize=maximize, seed=0)
    trials = control.draw(4)
    control.observe([2, 1, 3, np.nan], trials=trials)
    assert control.draw(4, inherit=trials)["p"].tolist() == [trials.own(GENE)[best]] * 4


def test_self_a_takes_a_member_that_none_dominates(running):
    control = running(UNIT, ck.SelfAdaptive("p"))
    trials = control.draw(3)
    control.observe([[1, 9], [1, 2], [5, 3]], trials=trials)
    assert control["p"] == trials.own(GENE)[1]


def test_self_b_applies_the_mean_to_all(running):
    control = running({"p": ck.Real(10, 30)}, ck.SelfAdaptive("p", scope="mean"))
    trials = control.draw(3)
    control.observe([2, 1, 3], trials=trials)
    assert control.draw(3, inherit=trials)["p"] == pytest.approx([10 + 20 * sum(trials.own(GENE)) / 3] * 3)


def test_self_c_children_inherit_their_own_values(running):
    control = running(UNIT, ck.SelfAdaptive("p", scope="individual", mutation=0))
    parents = control.draw(5)
    assert len(set(parents["p"])) == 5
    assert control.draw(5, inherit=parents[::-1])["p"].tolist() == parents["p"].tolist()[::-1]


@pytest.mark.parametrize(
    ("mutation", "two_parents", "changed"), [(0.2, False, 0.2), (0, True, 0.5), (0.2, True, 0.6)]
)
def test_chances_of_crossing_and_mutation(running, mutation, two_parents, changed):
    control = running(UNIT, ck.SelfAdaptive("p", scope="individual", mutation=mutation))
    first, second = control.draw(5000), control.draw(5000)
    children = control.draw(5000, inherit=(first, second) if two_parents else first)
    assert np.mean(children["p"] != first["p"]) == pytest.approx(changed, abs=0.025)


@pytest.mark.parametrize("parameter", [ck.Real(0, 1), ck.Choice([0.1, 0.8, 0.4])])
def test_selection_finds_the_value_that_makes_good_children(running, parameter):
    control = running({"p": parameter}, ck.SelfAdaptive("p", scope="individual"))
    trials = control.draw(40)
    for _ in range(15):
        control.observe(costs := np.abs(trials["p"].astype(float) - 0.8), trials=trials)
        best = np.repeat(np.argsort(costs)[:10], 4)
        trials = control.draw(40, inherit=(trials[best], trials[best[::-1]]))
    assert control["p"] == pytest.approx(0.8, abs=0.06)


@pytest.mark.parametrize("controller", [ck.SelfAdaptive("p"), ck.SelfAdaptiveRates("p")])
def test_a_loop_that_hands_nothing_down_is_told_so(running, generation, controller):
    control = running(UNIT, controller)
    for _ in range(3):
        generation(control, [1])
    with pytest.raises(ck.CtrlkitError, match="Pass inherit="):
        generation(control, [1])
