import json
import math

import numpy as np
import pytest

from ctrlkit.adapters.deap.settings import Settings
from ctrlkit.studies.comparison import Arm, Comparison, judge
from ctrlkit.studies.comparison_plot import save_plot
from ctrlkit.studies.comparison_report import as_json, as_text, verdict
from ctrlkit.studies.contrast import contrast
from ctrlkit.studies.course import Course
from ctrlkit.studies.script_run import ScriptRun


def course(*costs, step=10, **options):
    return Course(step * np.arange(1, len(costs) + 1), np.array(costs, dtype=float), **options)


def alone(courses):
    return [[one] for one in courses]


def judged(plain, **controls):
    arms = [
        Arm(label, Settings((label,)), {number: ScriptRun([one]) for number, one in enumerate(courses)})
        for label, courses in {"plain": plain, **controls}.items()
    ]
    judge(arms[0], arms[1:])
    return Comparison("ga.py", list(range(len(plain))), arms[0], arms[1:])


def test_a_course_is_read_at_the_nearest_generation():
    one = course(9, 5, 5, 1)
    assert [one.at(budget) for budget in (1, 14, 16, 34, 99)] == [(9, 10), (9, 10), (5, 20), (5, 20), (1, 40)]
    assert one.within(np.array([9, 10, 39, 99])).tolist() == [math.inf, 9, 5, 1]


def test_more_evaluations_are_no_win():
    plain = [course(9, 7, 5 + run / 10) for run in range(8)]
    spendthrift = [course(9, 8, 6 + run / 10, 1, 0) for run in range(8)]
    comparison = judged(plain, spendthrift=spendthrift)
    found = comparison.controls[0].contrast
    assert (found.effect, found.searches[0].evaluations) == (0, [30] * 8)
    assert verdict(comparison).startswith("Control did not help: spendthrift did worse")
    assert "167% of the plain evaluations" in as_text(comparison)


@pytest.mark.parametrize("tail", [(), (0, 0, 0)], ids=["stopping at the optimum", "going on"])
def test_runs_that_all_reach_the_optimum_are_told_apart_by_their_evaluations(tail):
    plain = [course(9, 5 + run, 3, 0, *tail) for run in range(8)]
    comparison = judged(plain, quick=[course(9, 0, *tail, *tail[:2]) for _ in range(8)])
    assert "reached the plain script's best in 50% fewer evaluations" in verdict(comparison)


def test_one_run_that_gives_up_early_does_not_cut_the_others_short():
    plain = [course(9, 8), *(course(9, 8, 7, run) for run in range(1, 8))]
    found = contrast(alone(plain), alone([course(9, 8, 7, run / 10) for run in range(8)]))
    assert found.searches[0].evaluations == [20] + [40] * 7


def test_where_the_seed_makes_the_problem_runs_are_paired():
    plain, better = ([course(2000, 100 * run + offset) for run in range(10)] for offset in (1, 0))
    found = contrast(alone(plain), alone(better))
    assert (found.test, found.effect, found.p) == ("Wilcoxon", 1, pytest.approx(2 / 2**10))


def test_hypervolumes_are_shares_of_the_plain_runs():
    plain, better = (
        [course(-1, -factor * 10**run, sign=-1, hypervolume=True) for run in range(1, 7)]
        for factor in (1, 1.5)
    )
    found = contrast(alone(plain), alone(better))
    assert (found.searches[0].plain.best, found.searches[0].controlled.best) == ([1] * 6, [1.5] * 6)
    assert (found.test, found.p) == ("Wilcoxon", pytest.approx(2 / 2**6))


def test_searches_weigh_alike_whatever_their_scale_and_are_no_further_runs():
    plain = [[course(1e9 + run), course(2 + run / 10), course(2 + run / 10)] for run in range(4)]
    controlled = [[course(2e9 + run), course(run / 10), course(run / 10), course(5)] for run in range(4)]
    found = contrast(plain, controlled)
    assert (len(found.searches), found.runs) == (3, 4)
    # Rank sums: 11, 14, 17 and 20 for the plain runs, and 7, 10, 13 and 16 for the others.
    assert found.effect == 13 / 16


@pytest.mark.parametrize(("instance", "hypervolume"), [(0, False), (1, False), (10, False), (10, True)])
def test_a_control_that_does_nothing_seldom_gets_a_finding(instance, hypervolume):
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(200):
        lasts = rng.normal(-100, instance, 16) + rng.normal(size=(2, 16))
        sides = (alone(course(0, last, hypervolume=hypervolume) for last in side) for side in lasts)
        alarms += contrast(*sides).p < 0.05
    # 10 are expected, and 18 or more would come by chance once in 80 times.
    assert alarms < 18


def test_several_controls_are_corrected_for_and_the_verdict_names_the_best():
    plain, good = ([course(99, offset + run) for run in range(6)] for offset in (10, 0))
    comparison = judged(plain, same=plain, good=good)
    assert [arm.p for arm in comparison.controls] == [1, pytest.approx(2 * 2 / math.comb(12, 6))]
    assert verdict(comparison).startswith("Control helped: good beat")
    assert verdict(judged(plain, same=plain)).startswith("Control did not help: same made no significant")
    assert verdict(judged(plain[:3], good=good[:3])).startswith("No verdict: too few runs")


def test_one_run_many_times_over_is_no_evidence():
    comparison = judged([course(9, 5)] * 20, other=[course(9, 4)] * 20)
    assert verdict(comparison).startswith("No verdict: every seed gave the same")


def test_no_finite_fitness_and_odd_labels_are_reported_and_drawn(tmp_path):
    comparison = judged([course(math.inf, math.inf)] * 6, **{r"_$\bad$": [course(math.inf, 3)] * 6})
    assert json.loads(as_json(comparison))["controls"][0]["searches"][0]["plain"]["best"] == [None] * 6
    assert "none" in as_text(comparison)
    save_plot(comparison, tmp_path / "plot.svg")
    assert r"_$\bad$" in (tmp_path / "plot.svg").read_text()
