import numpy as np
import pytest

import ctrlkit as ck
from ctrlkit.controllers.bandit import rank_credits

ARMS = {"p": ck.Choice([0, 1, 2])}


def play(control, gains, n):
    """Run a generation in which each arm has a fixed gain, and return how many children each got."""
    drawn = control.draw(n)
    arms = drawn["p"].astype(int)
    control.credit(drawn, np.zeros(n), -np.array(gains, dtype=float)[arms])
    control.observe(np.zeros(n))
    return np.bincount(arms, minlength=3).tolist()


def test_rank_credits_by_hand():
    # The ranks are 2, 1, 4 and 2, so the decayed rewards are as 2 : 8 : 0 : 2.
    assert rank_credits(np.array([4.0, 8, 0, 4]), 0.5) == pytest.approx([1 / 6, 2 / 3, 0, 1 / 6])
    assert rank_credits(np.zeros(2), 0.5).tolist() == [0, 0]


def test_the_bandit_follows_the_upper_confidence_bound(running):
    control = running(ARMS, ck.Bandit("p", exploration=1, decay=1))
    assert play(control, [0, 3, 1], 3) == [1, 1, 1]
    # FRR is 0, 3/4 and 1/4, and all have the same bonus.
    assert play(control, [0, 3, 1], 1) == [0, 1, 0]
    # 6/7 + √(2 ln 4 / 2) = 2.03 beats 1/7 + √(2 ln 4) = 1.81.
    assert play(control, [0, 3, 1], 1) == [0, 1, 0]
    # 0.9 + √(2 ln 5 / 3) = 1.94 beats 0.1 + √(2 ln 5) = 1.89.
    assert play(control, [0, 3, 1], 1) == [0, 1, 0]
    # 12/13 + √(2 ln 6 / 4) = 1.87 loses to 1/13 + √(2 ln 6) = 1.97.
    assert play(control, [0, 3, 1], 1) == [0, 0, 1]


def test_the_bandit_spreads_a_batch_also_when_it_is_drawn_child_by_child(running):
    control = running(ARMS, ck.Bandit("p"))
    assert sorted(control.draw(1)["p"][0] for _ in range(9)) == [0, 0, 0, 1, 1, 1, 2, 2, 2]


def test_pursuit_by_hand(running):
    control = running(ARMS, ck.AdaptivePursuit("p", min_probability=0.1, adaptation=0.5, learning=0.5))
    play(control, [0, 4, 2], 100)
    # Q is 0.5, 1 and 0.75.
    assert control.controllers[0].probabilities == pytest.approx([13 / 60, 34 / 60, 13 / 60])
    play(control, [4, 0, 2], 100)
    # Q is 0.75, 0.5 and 0.625.
    assert control.controllers[0].probabilities == pytest.approx([61 / 120, 40 / 120, 19 / 120])
    assert control["p"] == 0
    assert np.array(play(control, [0, 0, 0], 6000)) / 6000 == pytest.approx(
        [61 / 120, 40 / 120, 19 / 120], abs=0.02
    )


@pytest.mark.parametrize("method", [ck.Bandit, ck.AdaptivePursuit])
def test_it_follows_the_best_arm_when_that_changes_and_drops_none(running, method):
    control = running(ARMS, method("p"))
    for gains, best in ([1, 5, -2], 1), ([-1, 0, 1e-6], 2):
        counts = np.sum([play(control, gains, 30) for _ in range(20)][10:], axis=0)
        assert counts[best] > 0.55 * counts.sum()
        assert counts.min() > 0
        assert control["p"] == best


@pytest.mark.parametrize("method", [ck.Bandit, ck.AdaptivePursuit])
def test_with_no_gains_all_arms_are_alike(running, method):
    control = running(ARMS, method("p"))
    counts = np.sum([play(control, [-1, 0, -3], 30) for _ in range(50)], axis=0)
    assert counts / 1500 == pytest.approx([1 / 3] * 3, abs=0.04)


def test_listed_values_of_a_number(running):
    control = running({"p": ck.Real(0, 1)}, ck.Bandit("p", [0.01, 0.5]))
    assert sorted(control.draw(4)["p"]) == [0.01, 0.01, 0.5, 0.5]
