"""What every controller promises, alone and inside each combinator."""

import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck
from ctrlkit.controllers.catalogue import CONTROLLERS
from ctrlkit.core import registry
from ctrlkit.core.controller import walk
from ctrlkit.core.host import Host
from ctrlkit.core.host_control import HostControl

GENERATIONS = 18
ALONE = {
    "fuzzy-a": lambda: ck.Fuzzy("p"),
    "fuzzy-b": lambda: ck.Fuzzy("p", rules="fuzzy-b"),
    "hh-eli": lambda: ck.HyperHeuristic("p"),
    "hh-prob": lambda: ck.HyperHeuristic("p", selection="probabilistic", epoch=2),
    "self-a": lambda: ck.SelfAdaptive("p", scope="best"),
    "self-b": lambda: ck.SelfAdaptive("p", scope="mean"),
    "self-c": lambda: ck.SelfAdaptive("p", scope="individual"),
    "ac": lambda: ck.AdaptiveRates("p"),
    "sac": lambda: ck.SelfAdaptiveRates("p"),
    "lsac": lambda: ck.LightSelfAdaptiveRates("p"),
    "random": lambda: ck.RandomVariation("p"),
    "schedule": lambda: ck.Schedule("p", [0.1, 10], "exponential", relative=True),
    "success-rule": lambda: ck.SuccessRule("p"),
    "shade-cr": lambda: ck.SuccessHistory("p"),
    "shade-f": lambda: ck.SuccessHistory("p", distribution="cauchy"),
    "bandit": lambda: ck.Bandit("p"),
    "pursuit": lambda: ck.AdaptivePursuit("p"),
    "pressure": lambda: ck.RisingPressure("p"),
    "strength": lambda: ck.LearnedStrength("p"),
}
COMBINATORS = {
    "chain": lambda one, other: ck.chain(other, one),
    "every": lambda one, other: ck.every(3, one),
    "phases": lambda one, other: ck.phases({0: other, 0.3: one, 0.6: other, 0.8: one}),
    "when": lambda one, other: ck.when("flip > 0", one, otherwise=other),
    "smooth": lambda one, other: ck.smooth(one, 0.7),
}
MAKERS = ALONE | {
    name: lambda combine=combine: combine(ALONE["sac"](), ALONE["bandit"]())
    for name, combine in COMBINATORS.items()
}
KINDS = {
    "rate": ck.Real(0, 1, init=0.3),
    "log": ck.Real(1e-9, 10, init=1, log=True),
    "signed": ck.Real(-5, 5, init=1),
    "integer": ck.Integer(2, 20, init=6),
    "log-integer": ck.Integer(1, 1000, init=30, log=True),
    "choice": ck.Choice(["one", ("two", 2), {"use": "three"}]),
}
FITNESS = {
    "ordinary": lambda rng, n: rng.normal(size=n),
    "nan": lambda rng, n: np.full(n, np.nan),
    "infinite": lambda rng, n: rng.choice([np.inf, -np.inf, np.nan, 1.0, 2.0], n),
    "constant": lambda rng, n: np.full(n, 7.0),
    "negative": lambda rng, n: -1e6 - rng.random(n),
    "huge": lambda rng, n: rng.choice([1.7e308, -1.7e308, 0.0], n) * rng.random(n),
    "tiny": lambda rng, n: rng.integers(3, size=n) * 5e-324,
    "objectives": lambda rng, n: rng.random((n, 2)),
    "objectives with nan": lambda rng, n: rng.choice([np.nan, 1.0, 2.0, 3.0], (n, 3)),
}

pytestmark = pytest.mark.filterwarnings("error")
each_controller = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)


class Search:
    """A loop in which parents and children compete, so that trials of several generations are joined."""

    def __init__(self, controller, kind="rate", fitness="ordinary", size=6, seed=0):
        host = Host({"p": KINDS[kind], "other": ck.Real(0, 1, init=0.25)})
        self.control = HostControl(host, controller, generations=GENERATIONS, seed=seed)
        self.rng, self.fitness, self.size, self.parameter = (
            np.random.default_rng(1),
            fitness,
            size,
            KINDS[kind],
        )
        self.trials, self.costs, self.seen = self.control.draw(size), FITNESS[fitness](self.rng, size), []
        self.observe()

    def observe(self):
        signals = {"flip": self.rng.normal()}
        self.control.observe(self.costs, self.rng.random((self.size, 3)), trials=self.trials, signals=signals)

    def run(self, generations=GENERATIONS):
        for _ in range(generations):
            i, j = self.rng.integers(self.size, size=(2, self.size))
            drawn = self.control.draw(self.size, inherit=(self.trials[i], self.trials[j]))
            costs, applied = FITNESS[self.fitness](self.rng, self.size), self.rng.random(self.size) < 0.8
            parents = np.stack([self.costs[i], self.costs[j]], axis=1)
            kept = self.control.credit(drawn, parents, costs, {"p": applied})
            chosen = self.rng.permutation(2 * self.size)[: self.size]
            self.trials = (self.trials + kept)[chosen]
            self.costs = np.concatenate([self.costs, costs])[chosen]
            self.observe()
            self.seen += [*drawn["p"].tolist(), *kept["p"].tolist(), self.control["p"]]
        return self

    def check(self):
        if isinstance(self.parameter, ck.Choice):
            assert all(any(value is option for option in self.parameter.options) for value in self.seen)
        else:
            assert all(self.parameter.low <= value <= self.parameter.high for value in self.seen)
            assert set(map(type, self.seen)) == {int if isinstance(self.parameter, ck.Integer) else float}
        assert self.control["other"] == 0.25
        sentences = self.control.report() + self.control.warnings()
        assert all(line.endswith(".") and "nan" not in line.split() for line in sentences)

    @property
    def variety(self):
        return len(set(map(repr, self.seen)))


def test_the_suite_covers_the_catalogue():
    covered = {type(one).__name__.lower() for make in MAKERS.values() for one in walk([make()])}
    # It takes two parameters, so test_auto.py puts it through the same trials.
    covered.add("thriftyrates")
    assert {registry.find("controller", name).__name__.lower() for name in CONTROLLERS} <= covered


@each_controller
@pytest.mark.parametrize("kind", KINDS)
def test_it_moves_each_kind_that_it_drives_and_refuses_the_others(make, kind):
    if all(isinstance(KINDS[kind], one.drives) for one in walk([make()])):
        search = Search(make(), kind).run()
        search.check()
        assert search.variety > 1
    else:
        with pytest.raises(ck.CtrlkitError, match="cannot drive 'p'"):
            Search(make(), kind)


@each_controller
@pytest.mark.parametrize("fitness", FITNESS)
def test_odd_fitness_and_a_population_of_one_keep_values_in_range(make, fitness):
    Search(make(), "log", fitness).run().check()
    Search(make(), "integer", fitness, size=1).run().check()


@each_controller
def test_one_seed_gives_one_result_and_global_generators_are_left_alone(make):
    before = random.getstate(), pickle.dumps(np.random.get_state())
    controller = make()
    assert Search(controller, seed=5).run().seen == Search(controller, seed=5).run().seen
    assert (random.getstate(), pickle.dumps(np.random.get_state())) == before


@each_controller
def test_it_goes_on_identically_after_pickling(make):
    search = Search(make()).run(7)
    restored = pickle.loads(pickle.dumps(search.control))
    arrays = pickle.dumps((search.rng, search.trials, search.costs))
    search.seen = []
    expected = search.run(11).seen
    search.control, search.seen = restored, []
    search.rng, search.trials, search.costs = pickle.loads(arrays)
    assert search.run(11).seen == expected


@each_controller
def test_start_forgets_an_earlier_run(make):
    (used,) = Search(make(), seed=1).run().control.controllers
    assert Search(used).run().seen == Search(make()).run().seen


@each_controller
def test_a_batch_may_be_empty(make):
    search = Search(make())
    assert len(search.control.draw(0)["p"]) == 0
    assert len(search.control.draw(0, inherit=(search.trials[[]], search.trials[[]]))["p"]) == 0
    search.run(2).check()


@pytest.mark.parametrize("name", sorted(ALONE.keys() - {"random", "schedule", "pressure", "strength"}))
def test_a_learning_controller_warns_of_a_short_run_only(name):
    assert "too short" in " ".join(Search(ALONE[name]()).run(2).control.warnings())
    control = Search(ALONE[name]()).run(40).control
    assert control.warnings() == []
    assert control.report()


@pytest.mark.parametrize("name", [name for name, make in ALONE.items() if make().needs])
def test_a_controller_says_what_it_never_gets(name):
    def observe_only():
        control = ck.Control({"p": KINDS["rate"]}, ALONE[name]())
        for _ in range(5):
            control.observe([1.0])

    with pytest.raises(ck.CtrlkitError, match=r"needs (a budget|credit|the survivors)"):
        observe_only()


@pytest.mark.parametrize("combine", COMBINATORS.values(), ids=COMBINATORS)
@pytest.mark.parametrize("make", ALONE.values(), ids=ALONE)
def test_it_works_inside_each_combinator(make, combine):
    search = Search(combine(make(), ck.SuccessRule("p"))).run()
    search.check()
    assert search.variety > 1


compositions = st.recursive(
    st.sampled_from(list(ALONE.values())).map(lambda make: make()),
    lambda parts: st.builds(
        lambda name, *two: COMBINATORS[name](*two), st.sampled_from(list(COMBINATORS)), parts, parts
    ),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(compositions, st.sampled_from(["rate", "log", "integer"]), st.sampled_from(list(FITNESS)))
def test_any_composition_keeps_values_in_range(controller, kind, fitness):
    Search(controller, kind, fitness, size=4).run().check()


def test_presets_load_no_heavy_library():
    code = (
        "import sys, ctrlkit as ck; ck.Control({'p': ck.Real(0, 1)}, 'hh-eli'); ck.when, ck.Schedule;"
        "print(*{'numba', 'scipy', 'matplotlib', 'pydantic', 'ruamel', 'skfuzzy', 'deap'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "\n"
    )
