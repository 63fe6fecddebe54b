"""The algorithms' own behaviour, their options, and control child by child."""

import moocore
import numpy as np
import pytest

from ctrlkit.core.controller import Controller
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.optimizers.dcn_thr import DiversityNSGA2
from ctrlkit.optimizers.ga import GeneticAlgorithm
from ctrlkit.optimizers.minimize import minimize
from ctrlkit.optimizers.single_ea import SingleObjectiveEA
from ctrlkit.problems.catalogue import problem

SPHERE = problem("sphere", dim=8)


@pytest.mark.parametrize(("name", "whole_front"), [("zdt1", 0.21 + 2 / 3), ("zdt2", 0.21 + 1 / 3)])
def test_nsga2_covers_the_true_front(name, whole_front):
    function = problem(name)
    result = minimize(function, evaluations=40_050, seed=1)
    assert 0.98 * whole_front < moocore.hypervolume(result.fun, ref=[1.1, 1.1]) < whole_front
    assert (np.array(function.evaluate(result.x)) == result.fun).all()
    assert (result.nfev, result.error) == (40_050, None)


@pytest.mark.parametrize("control", [None, "fuzzy-a", "ac", "self-c"])
def test_a_users_function_may_have_several_objectives(control):
    def distances(x):
        return abs(x[0]), abs(x[0] - 1), np.nan if x[0] > 2 else 5

    result = minimize(distances, [(-3, 3)], optimizer="nsga2", control=control, evaluations=1550, seed=1)
    assert result.fun.shape[1] == 3
    assert result.x[[0, -1], 0] == pytest.approx([0, 1], abs=0.05)


def test_single_ea_spends_an_evaluation_on_its_elite_and_ga_does_not():
    batches = {}
    for kind in (SingleObjectiveEA, GeneticAlgorithm):
        optimizer = kind(SPHERE, {"population": 5, "indpb": 1}, seed=1)
        optimizer.tell(SPHERE.evaluate(optimizer.ask()))
        batches[kind] = [(point == optimizer.population[0]).all() for point in optimizer.ask()]
    assert batches == {SingleObjectiveEA: [False] * 4 + [True], GeneticAlgorithm: [False] * 4}


def test_an_odd_population_mates_its_last_two_winners():
    # Both come from the second permutation, so the last child never has one parent twice.
    for seed in range(50):
        options = {"crossover": "uniform", "mutpb": 0}
        optimizer = DiversityNSGA2(problem("sphere", dim=60), options, seed)
        optimizer.tell(range(len(parents := optimizer.ask())))
        assert (parents == optimizer.ask()[-1]).any(axis=1).sum() == 2


def test_the_rates_of_the_gray_ga_are_montero_and_riffs():
    parameters = GeneticAlgorithm(SPHERE, {"encoding": "gray"}).parameters
    assert [name for name, kind in parameters.items() if kind.role == "rate"] == ["cxpb", "indpb"]
    assert parameters["indpb"].initial == 1 / (8 * 22)


def test_a_low_threshold_keeps_more_diversity():
    def spread(th):
        optimizer = DiversityNSGA2(SPHERE, {"th": th, "population": 10}, seed=1)
        optimizer.tell(SPHERE.evaluate(optimizer.ask()))
        optimizer.leap(300)
        return optimizer.population.var(axis=0).sum()

    assert spread(0) > 100 * spread(1)


def test_the_shift_makes_an_offset_harmless():
    runs = [
        minimize(
            lambda x, b=b: np.floor(64 * x @ x) + b,
            SPHERE.bounds,
            options={"shift": b},
            generations=200,
            seed=1,
        )
        for b in (0, 1000, -1000)
    ]
    assert runs[0].x.tolist() == runs[1].x.tolist() == runs[2].x.tolist()


class Alternating(Controller):
    """Mutates every second child, marks each with a number, and keeps what it is told."""

    parameters = ("mutpb",)
    needs = ("credit", "trials")

    def start(self, parameters, rng):
        self.costs, self.batches = [], 0

    def draw(self, n, values, parents):
        return {"mutpb": np.arange(n) % 2, "number": len(self.costs) + np.arange(n)}

    def credit(self, outcome):
        odd = np.arange(len(outcome.child)) % 2 == 1
        assert (outcome.applied("mutpb") == odd).all()
        assert not outcome.applied("cxpb").any()
        assert ((outcome.gains != 0).any(axis=1) == odd).all()
        self.costs.extend(outcome.child)
        self.batches += 1

    def survivors(self, trials, state):
        if not self.costs:
            self.costs = list(state.fitness[np.argsort(trials.own("number"))])
        assert [self.costs[number] for number in trials.own("number")] == state.fitness.tolist()

    def report(self):
        return [f"{self.batches} batches"]


@pytest.mark.parametrize("optimizer", ["dcn-thr", "ga", "nsga2", "single-ea"])
def test_children_get_their_own_values_and_keep_them_through_survival(optimizer):
    options = {"cxpb": 0, "indpb": 1, "population": 5}
    result = minimize(
        SPHERE, optimizer=optimizer, options=options, control=Alternating(), generations=20, seed=1
    )
    assert result.report == ["20 batches"]


@pytest.mark.parametrize(
    ("optimizer", "options", "message"),
    [
        ("dcn-thr", {"populaton": 5}, "Unknown dcn-thr option 'populaton'. Did you mean 'population'"),
        ("ga", {"th": 0.5}, "Unknown ga option 'th'"),
        ("ga", {"population": 0}, "at least 1"),
        ("ga", {"population": "ten"}, "whole number"),
        ("ga", {"cxpb": 1.5}, "from 0 to 1"),
        ("ga", {"indpb": float("nan")}, "finite"),
        ("ga", {"encoding": "grey"}, "Did you mean 'gray'"),
        ("ga", {"encoding": "gray", "crossover": "sbx"}, "does not fit the encoding 'gray'"),
        ("ga", {"mutation": "flip"}, "does not fit the encoding 'real'"),
        ("ga", {"bits": 10}, "no effect"),
        ("ga", {"encoding": "gray", "bits": 64}, "at most 52"),
        ("dcn-thr", {"mutation_eta": 10}, "no effect"),
        ("ga", {"population": 4, "elites": 4}, "below the population"),
        ("ga", [("population", 4)], "must be a dict"),
        ("nsga", None, "Did you mean 'nsga2'"),
        (GeneticAlgorithm(SPHERE), None, "subclass of Optimizer"),
    ],
)
def test_mistakes_come_before_any_evaluation(optimizer, options, message):
    with pytest.raises(CtrlkitError, match=message):
        minimize(lambda _: pytest.fail("evaluated"), SPHERE.bounds, optimizer=optimizer, options=options)


def test_ask_and_tell_are_checked():
    optimizer = GeneticAlgorithm(SPHERE, {"population": 3})
    with pytest.raises(CtrlkitError, match="Call ask"):
        optimizer.tell([1, 2, 3])
    optimizer.ask()
    with pytest.raises(CtrlkitError, match="each of 3 candidates"):
        optimizer.tell([1, 2])
    optimizer.tell([1, 2, 3])
    optimizer.values["tournsize"] = 0
    with pytest.raises(CtrlkitError, match="tournsize must be"):
        optimizer.ask()
