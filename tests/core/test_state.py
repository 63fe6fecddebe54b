import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck

NAN, INF = math.nan, math.inf
# The best so far is 5, 3, 3, 3, 1, 1, 0.5.
COURSE = [[5, 9], [3, 4], [3, 3], [6, 7], [1, 8], [2, 2], [0.5, 4]]
seeded = settings(derandomize=True, deadline=None, max_examples=60)


@pytest.fixture(scope="module")
def read(watch):
    def run(signal, populations, **options):
        control, readings = watch(signal, **options)
        for fitness in populations:
            control.observe(fitness)
        return readings

    return run


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        ("generation", [0, 1, 2, 3, 4, 5, 6]),
        ("evaluations", [2, 4, 6, 8, 10, 12, 14]),
        ("best", [5, 3, 3, 3, 1, 1, 0.5]),
        ("improvement", [0, 2, 0, 0, 2, 0, 0.5]),
        ("stagnation", [0, 0, 1, 2, 0, 1, 0]),
        ("duplicates", [0, 0, 0.5, 0, 0, 0.5, 0]),
        ("diversity", [1, 1 / 16, 0, 1 / 16, 49 / 16, 0, 3.5**2 / 16]),
        ("progress", [None] * 7),
        ("success_rate", [None] * 7),
    ],
)
def test_signals_are_the_same_in_either_sign(read, signal, expected, maximize):
    course = -np.array(COURSE) if maximize else COURSE
    assert read(signal, course, maximize=maximize) == pytest.approx(expected)


def test_improvement_covers_the_whole_epoch(read):
    assert read("generation", COURSE, epoch=3) == [0, 3, 6]
    assert read("improvement", COURSE, epoch=3) == [0, 2, 2.5]


@pytest.mark.parametrize(
    ("budget", "expected"),
    [
        ({"generations": 4}, [0, 0.25, 0.5, 0.75, 1, 1, 1]),
        ({"evaluations": 10}, [0.2, 0.4, 0.6, 0.8, 1, 1, 1]),
        ({"generations": 5, "evaluations": 20}, [0.1, 0.2, 0.4, 0.6, 0.8, 1, 1]),
    ],
)
def test_progress_follows_the_budget_that_is_nearer_its_end(read, budget, expected):
    assert read("progress", COURSE, **budget) == pytest.approx(expected)


def test_the_success_rate_counts_ties_and_starts_anew_each_epoch(watch):
    control, readings = watch("success_rate", epoch=2)
    control.observe([5])
    for children in ([4, 5, 6, 7], [9, 9, 9, 1], [1, 1, 1, 1], [1, 1, 1, 9]):
        control.credit(control.draw(4), parent=[5] * 4, child=children)
        control.observe(children)
    assert readings == [None, 3 / 8, 7 / 8]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("padding", [0, 30])
def test_nan_and_both_infinities_are_worst(scripted, maximize, padding):
    states = []
    control = ck.Control({}, scripted(update=lambda state, _: states.append(state)), maximize=maximize)
    control.observe([NAN, INF, -INF, 2] + [2] * padding)
    cost = -2 if maximize else 2
    assert states[0].fitness[:4].tolist() == [INF, INF, INF, cost]
    assert states[0].best == cost


def test_the_first_valid_fitness_is_no_infinite_gain(read):
    course = [[NAN], [NAN], [4], [3]]
    assert read("improvement", course) == [0, 0, 0, 1]
    assert read("stagnation", course) == [0, 1, 0, 0]


def test_whole_numbers_beyond_floats_keep_their_order(read):
    first, second, third = read("best", [[10**400], [10**30, 10**400], [-(10**400)]])
    assert INF > first > second == 1e30 > third > -INF


def test_two_objectives_are_judged_by_their_hypervolume(read):
    # The corner is (11, 11). The first front covers 11 + 11 - 1; (5, 5) adds 5 × 5; alone it covers less.
    course = [[(0, 10), (10, 0)], [(0, 10), (10, 0), (5, 5)], [(5, 5), (5, 5), (NAN, 0), (5, 6)]]
    assert read("best", course) == pytest.approx([-21, -46, -46])
    assert read("improvement", course) == pytest.approx([0, 25, 0])
    assert read("stagnation", course) == [0, 0, 1]
    assert read("duplicates", course) == [0, 0, 0.25]
    mirrored = [[(cost, -gain) for cost, gain in population] for population in course]
    assert read("best", mirrored, maximize=[False, True]) == pytest.approx([-21, -46, -46])


@pytest.mark.parametrize("objectives", [3, 7])
def test_many_objectives(read, objectives):
    best = read("best", [[[0] * objectives, [10] * objectives]])
    assert best == pytest.approx([-(11**objectives)], rel=0.05)


@seeded
@given(st.integers(1, 3), st.booleans(), st.data())
@pytest.mark.filterwarnings("error")
def test_signals_stay_finite_whatever_the_fitness(scripted, objectives, maximize, data):
    def check(state, values):
        assert 0 <= state.improvement < INF
        assert 0 <= state.diversity < INF
        assert 0 <= state.duplicates < 1
        assert 0 <= state.stagnation <= state.generation
        bests.append(state.best)

    bests = []
    control = ck.Control({}, scripted(update=check), maximize=maximize)
    value = st.floats() | st.sampled_from([1.7e308, -1.7e308, 0.0, 1.0])
    population = st.lists(st.tuples(*[value] * objectives), min_size=1, max_size=20)
    for fitness in data.draw(st.lists(population, min_size=4, max_size=4)):
        control.observe(fitness)
    assert len(bests) == 4
    assert bests == sorted(bests, reverse=True)


def test_the_state_is_read_only_and_apart_from_the_users_array(scripted):
    states, fitness = [], np.array([1.0, NAN])
    ck.Control({}, scripted(update=lambda state, _: states.append(state)), maximize=True).observe(fitness)
    with pytest.raises(ValueError, match="read-only"):
        states[0].fitness[0] = 0
    with pytest.raises(AttributeError):
        states[0].best = 0
    np.testing.assert_array_equal(fitness, [1, NAN])
    assert fitness.flags.writeable


def test_diversity_is_computed_only_when_asked_for(watch):
    class Unreadable(list):
        def __iter__(self):
            raise RuntimeError("read")

    lazy, curious = watch("stagnation")[0], watch("diversity")[0]
    for control in (lazy, curious):
        control.observe([1, 2], genomes=[[0], [1]])
    lazy.observe([1, 2], genomes=Unreadable([[0], [1]]))
    with pytest.raises(RuntimeError, match="read"):
        curious.observe([1, 2], genomes=Unreadable([[0], [1]]))


def test_signals_of_ones_own(watch):
    control, readings = watch("feasible")
    control.observe([1], signals={"feasible": np.float32(0.25)})
    assert readings == [0.25]
    with pytest.raises(ck.CtrlkitError, match=r"Unknown signal 'feasible'\. Did you mean 'feasable'"):
        control.observe([1], signals={"feasable": 1})
