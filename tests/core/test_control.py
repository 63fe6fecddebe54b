import copy
import math
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck

seeded = settings(derandomize=True, deadline=None, max_examples=40)
X = {"x": ck.Real(0, 1, init=0.5)}
KINDS = {"x": ck.Real(0.001, 1, log=True), "k": ck.Integer(1, 9), "mate": ck.Choice(["a", "b", "c"])}


class Cooling(ck.Controller):
    parameters = ("sigma",)

    def update(self, state, values):
        return {"sigma": values["sigma"] / 2} if state.stagnation > 5 else None


class Restless(ck.Controller):
    """Depends on its generator, its memory, the signals and the trials."""

    parameters = ("x", "k", "mate")
    epoch = 3

    def start(self, parameters, rng):
        self.rng, self.gain = rng, 0.0

    def update(self, state, values):
        k = 1 + (self.gain + state.improvement + 9 * state.diversity + 9 * (state.success_rate or 0)) % 8
        return {"k": k, "mate": "abc"[self.rng.integers(3)]}

    def draw(self, n, values, parents):
        return {"x": (parents[0]["x"] if parents else values["x"]) * self.rng.lognormal(size=n)}

    def credit(self, outcome):
        self.gain += outcome.gains.sum()


class Search:
    """A small plus strategy."""

    def __init__(self, control):
        self.control, self.rng = control, np.random.default_rng(0)
        self.genomes, self.trials = self.rng.normal(size=(5, 3)), control.draw(5)

    def run(self, generations):
        for _ in range(generations):
            drawn = self.control.draw(5, inherit=self.trials)
            steps = self.rng.normal(size=(5, 3)) * drawn["x"][:, None] * self.control["k"]
            pool = np.vstack([self.genomes, self.genomes + steps])
            costs = (pool**2).sum(axis=1)
            trials = self.trials + self.control.credit(drawn, parent=costs[:5], child=costs[5:])
            kept = costs.argsort()[:5]
            self.genomes, self.trials = pool[kept], trials[kept]
            self.control.observe(costs[kept], genomes=self.genomes, trials=self.trials)
        return list(self.control.trace)


def test_a_controller_of_ones_own():
    control = ck.Control({"sigma": ck.Real(0.2, 1, init=1)}, Cooling())
    course = []
    for _ in range(10):
        control.observe([3, 4])
        course.append(control["sigma"])
    assert course == [1] * 6 + [0.5, 0.25, 0.2, 0.2]


def test_values_are_a_copy_and_stay_without_a_controller():
    control = ck.Control(X)
    control.values["x"] = 9
    control.observe([1])
    assert control.values == {"x": 0.5}


@pytest.mark.parametrize(
    ("name", "returned", "expected"),
    [
        ("x", 7, 1.0),
        ("x", -math.inf, 0.0),
        ("x", math.nan, 0.5),
        ("x", np.float32(0.25), 0.25),
        ("k", 3.6, 4),
        ("k", np.float64(3.4), 3),
        ("k", math.inf, 9),
        ("k", math.nan, 5),
    ],
)
def test_what_a_controller_returns_is_clipped_and_rounded(scripted, name, returned, expected):
    controller = scripted(name, update=lambda *_: {name: returned}, draw=lambda n, *_: {name: [returned] * n})
    control = ck.Control(X | {"k": ck.Integer(1, 9)}, controller)
    assert control.draw(2)[name].tolist() == [expected] * 2
    control.observe([1])
    assert repr(control[name]) == repr(expected)


def test_start_may_give_the_first_values():
    class Opening(ck.Controller):
        parameters = ("x",)

        def start(self, parameters, rng):
            return {"x": parameters["x"].high * 2}

    assert ck.Control(X, Opening())["x"] == 1


def test_each_controller_has_its_own_epoch_and_may_change_it(scripted):
    steady, growing = [], []

    class Slowing(ck.Controller):
        def update(self, state, values):
            growing.append(state.generation)
            self.epoch *= 2

    control = ck.Control(
        {}, scripted(update=lambda state, _: steady.append(state.generation), epoch=5), Slowing()
    )
    for _ in range(16):
        control.observe([1])
    assert (steady, growing) == ([0, 5, 10, 15], [0, 2, 6, 14])


def test_controllers_of_one_generation_all_see_the_same_values(scripted):
    swap = [scripted(a, update=lambda _, values, a=a, b=b: {a: values[b]}) for a, b in ("xy", "yx")]
    control = ck.Control({"x": ck.Real(0, 1, init=0), "y": ck.Real(0, 1, init=1)}, *swap)
    control.observe([1])
    assert control.values == {"x": 1, "y": 0}


def test_evaluations_are_a_running_total():
    control = ck.Control(X)
    for total in (None, 10, 10, None):
        control.observe([1, 2, 3], evaluations=total)
    assert control.trace["evaluations"].tolist() == [3, 10, 10, 13]


def test_draw_passes_on_the_parents_trials(scripted):
    def blend(n, values, parents):
        return {"x": np.mean([one["x"] for one in parents], axis=0) if parents else np.linspace(0, 1, n)}

    control = ck.Control(X, scripted("x", draw=blend))
    first = control.draw(3)
    assert control.draw(2, inherit=first[[2, 0]])["x"].tolist() == [1, 0]
    assert control.draw(2, inherit=(first[[2, 0]], first[[1, 1]]))["x"].tolist() == [0.75, 0.25]


def test_survivors_are_shown_before_the_update():
    class Following(ck.Controller):
        parameters = ("x",)

        def draw(self, n, values, parents):
            return {"x": [0.1, 0.2, 0.3]}

        def survivors(self, trials, state):
            self.winner = trials["x"][state.fitness.argmin()]

        def update(self, state, values):
            return {"x": self.winner}

    control = ck.Control(X, Following(), maximize=True)
    control.observe([1, 9, 5], trials=control.draw(3))
    assert control["x"] == 0.2


def test_one_controller_serves_many_runs():
    controller = Restless()
    first, second = (Search(ck.Control(KINDS, controller, seed=1)) for _ in range(2))
    assert first.run(12) == second.run(12)
    assert vars(controller) == {}


def test_options_stay_the_users_own_objects():
    class Picking(ck.Controller):
        parameters = ("mate",)

        def __init__(self, pick):
            self.pick = pick

        def update(self, state, values):
            return {"mate": self.pick}

    options = [object(), object()]
    control = ck.Control({"mate": ck.Choice(options)}, Picking(options[1]))
    control.observe([1])
    assert control["mate"] is options[1]


def test_the_seed_decides_the_run():
    sequence = np.random.SeedSequence(5)
    runs = [
        Search(ck.Control(KINDS, Restless(), seed=seed)).run(6)
        for seed in (sequence, sequence, 6, None, None)
    ]
    assert runs[0] == runs[1]
    assert len({repr(run) for run in runs}) == 4


def test_no_two_generators_give_the_same_numbers():
    firsts = [np.random.default_rng(1).random()]

    class Peeking(ck.Controller):
        def start(self, parameters, rng):
            firsts.append(rng.random())

    ck.Control({}, Peeking(), Peeking(), seed=1)
    assert len(set(firsts)) == 3


@pytest.mark.parametrize("seed", [None, 1])
def test_global_generators_are_left_alone(seed):
    before = random.getstate(), pickle.dumps(np.random.get_state())
    Search(ck.Control(KINDS, Restless(), seed=seed)).run(8)
    assert (random.getstate(), pickle.dumps(np.random.get_state())) == before


@seeded
@given(st.integers(0, 100), st.integers(0, 10), st.sampled_from(["pickle", "deepcopy"]))
def test_a_copy_made_mid_run_goes_on_identically(seed, pause, way):
    search = Search(ck.Control(KINDS, Restless(), generations=20, seed=seed))
    search.run(pause)
    twin = pickle.loads(pickle.dumps(search)) if way == "pickle" else copy.deepcopy(search)
    assert twin.run(10) == search.run(10)


def test_a_run_loads_nothing_heavy():
    program = (
        "import sys, ctrlkit as ck; ck.Control({'x': ck.Real(0, 1)}).observe([1, 2], genomes=[[0], [1]]);"
        "print(*{'numba', 'scipy', 'matplotlib', 'pydantic', 'ruamel', 'deap', 'moocore'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == []


@pytest.mark.parametrize(
    ("need", "remedy"), [("credit", r"Call draw\(\) and credit\(\)"), ("trials", "Pass trials=")]
)
def test_a_controller_that_never_gets_what_it_needs_says_so(scripted, need, remedy):
    starved, fed = (ck.Control(X, scripted("x", needs=(need,))) for _ in range(2))
    for _ in range(3):
        starved.observe([1])
    with pytest.raises(ck.CtrlkitError, match=rf"Scripted\(x\) needs .*{remedy}"):
        starved.observe([1])
    for _ in range(10):
        fed.observe([1], trials=fed.credit(fed.draw(1), parent=[1], child=[1]))
    assert len(fed.trace) == 10


def test_a_missing_budget_is_an_error_at_the_start(scripted):
    whole = scripted("x")
    whole.parts = [scripted("x", needs=("budget",))]
    with pytest.raises(ck.CtrlkitError, match="needs a budget"):
        ck.Control(X, whole)
    assert ck.Control(X, whole, evaluations=5e5)["x"] == 0.5


def controller(**attributes):
    return type("Mine", (ck.Controller,), attributes)()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([Cooling()], {}, "takes the parameters first"),
        ([{"x": 0.2}], {}, "must be a Real, an Integer or a Choice, not 0.2"),
        ([{"best": X["x"]}], {}, "'best' cannot name a parameter"),
        ([{3: X["x"]}], {}, "3 cannot name a parameter"),
        ([{"sigmas": X["x"]}, Cooling()], {}, "unknown parameter 'sigma'. Did you mean 'sigmas'"),
        ([{"sigma": X["x"]}, Cooling(), Cooling()], {}, "both write 'sigma'.*chain, phases or when"),
        ([X, controller(parameters="x")], {}, r"must be a tuple: write \('x',\)"),
        ([X, controller(epoch=0)], {}, r"epoch of Mine\(\) must be a whole number"),
        ([KINDS, controller(parameters=("mate",), drives=(ck.Real,))], {}, "cannot drive 'mate'.*needs Real"),
        ([X], {"generations": 0}, "generations must be a whole number of at least 1"),
        ([X], {"evaluations": 2.5}, "evaluations must be a whole number"),
        ([X], {"seed": -1}, "seed must be a whole number of at least 0"),
        ([X], {"maximize": "yes"}, "maximize must be True or False"),
        ([X], {"maximize": [1.0, -1.0]}, "maximize must be True or False"),
        ([X], {"maximize": []}, "maximize must be True or False"),
    ],
)
def test_mistakes_at_the_start(arguments, options, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        ck.Control(*arguments, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda control: control["y"], "Unknown parameter 'y'. Choose from: x"),
        (lambda control: control.observe([]), "at least one member"),
        (lambda control: control.observe(3.0), "a list or an array with a value for each member"),
        (lambda control: control.observe(value for value in [1]), "a list or an array"),
        (lambda control: control.observe([1, None]), "has None. Does the objective return a number"),
        (lambda control: control.observe(["1"]), "must hold numbers"),
        (lambda control: control.observe([1j]), "must hold numbers"),
        (lambda control: control.observe([(1,), ()]), "equally many numbers"),
        (lambda control: control.observe([(), ()]), "one value for each member"),
        (lambda control: control.observe([(1, 2)]), r"one value for each member, but has the shape \(1, 2\)"),
        (lambda control: control.observe([1], evaluations=1), "the running total, must be .* at least 2"),
        (lambda control: control.observe([1], genomes=iter([[0]])), "genomes must be a list or an array"),
        (lambda control: control.observe([1], trials=[0.5]), r"takes what draw\(\) or credit\(\) returned"),
        (lambda control: control.observe([1], trials=control.draw(2)), "2 trials for 1 individuals"),
        (lambda control: control.observe([1], signals={"diversity": 1}), "is a built-in signal"),
        (lambda control: control.observe([1], signals={"mood": "good"}), "must map names to numbers"),
        (lambda control: control.draw(-1), "whole number of at least 0"),
        (lambda control: control.draw(2, inherit=control.draw(3)), "3 trials for 2 individuals"),
        (lambda control: control.credit(control.draw(2), [1], [1]), "2 trials for 1 individuals"),
        (lambda control: control.credit(None, [1], [1]), "not a NoneType"),
    ],
)
def test_a_refused_call_says_why_and_changes_nothing(call, message):
    control = ck.Control(X)
    control.observe([5, 6])
    with pytest.raises(ck.CtrlkitError, match=message):
        call(control)
    control.observe([5, 6])
    assert list(control.trace)[1] == {"run": 0, "generation": 1, "evaluations": 4, "best": 5, "x": 0.5}


@pytest.mark.parametrize("fitness", [[1, 2], [1, 2, 3], [(1, 2, 3)]])
def test_maximize_fixes_the_number_of_objectives(fitness):
    with pytest.raises(ck.CtrlkitError, match="a row of 2 values for each member"):
        ck.Control(X, maximize=[True, False]).observe(fitness)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (0.3, "must return a dict of changes or None, not 0.3"),
        ({"k": 3}, "wrote 'k'. Add that name to its `parameters`"),
        ({"x": None}, "set x to None, which is no number"),
        ({"mate": "z"}, "Unknown option 'z'"),
    ],
)
def test_a_controllers_mistakes(scripted, returned, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        ck.Control(KINDS, scripted("x", "mate", update=lambda *_: returned)).observe([1])


@pytest.mark.parametrize("returned", [0.3, [0.3]])
def test_a_draw_of_the_wrong_length(scripted, returned):
    with pytest.raises(ck.CtrlkitError, match="one value for each of 2 children"):
        ck.Control(X, scripted("x", draw=lambda *_: {"x": returned})).draw(2)
