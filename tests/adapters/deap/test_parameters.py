"""What controllers, control files and `--set` can reach in a script."""

import csv

import pytest

from ctrlkit.controllers.presets import PRESETS

SIMPLE = "show(simple(fresh()))"
LOOPS = {
    "varAnd": "simple(fresh(), ngen=12)",
    "varOr": "algorithms.eaMuPlusLambda(fresh(30), toolbox, 30, N, CXPB, MUTPB, 12, verbose=False)",
    "gated": """
        pop = evaluated(fresh())
        for gen in range(12):
            pop = parents(pop)
            for a, b in pairs(pop):
                if random.random() < CXPB:
                    toolbox.mate(a, b)
                    del a.fitness.values, b.fitness.values
            for child in pop:
                if random.random() < MUTPB:
                    toolbox.mutate(child)
                    del child.fitness.values
            evaluated(pop)""",
}


def control_file(desk, parameters, controllers):
    desk.write("c.yaml", f"version: 1\nparameters: {{{parameters}}}\ncontrollers: [{controllers}]\n")
    return "c.yaml"


@pytest.mark.parametrize("loop", LOOPS)
@pytest.mark.parametrize("preset", [name for name in PRESETS if name != "off"])
def test_every_preset_reaches_the_operators(desk, preset, loop):
    desk.script(LOOPS[loop])
    run = desk.wrap(preset)
    (search,) = run.searches
    assert (search.failure, search.refusal, run.outcome.warnings) == (None, None, [])
    assert any(len(set(search.trace[name])) > 1 for name in search.controlled)
    assert search.evaluations == run.calls["evaluate"].total()
    asked = search.rates["mutpb"].asked
    assert run.calls["mutate"].total() == pytest.approx(
        720 * asked, abs=4 * (720 * asked * (1 - asked)) ** 0.5 + 1
    )
    if loop != "varOr":
        assert asked == pytest.approx(search.trace["mutpb"][1:].mean())


TAGGING = """
import ctrlkit as ck, numpy
from ctrlkit.adapters.deap import controlled

class Tagging(ck.Controller):
    parameters, needs, gains, lines = ("mutpb", "cxpb", "mutate.indpb"), ("credit", "trials"), {}, {}

    def start(self, parameters, rng):
        self.rng = rng

    def draw(self, n, values, parents):
        tags = self.rng.uniform(0.1, 0.5, n)
        return {"mutate.indpb": tags, "mutpb": 1.0 * (tags < 0.3), "cxpb": 0 * tags}

    def credit(self, outcome):
        assert outcome.applied("mutpb").all()
        self.gains.update(zip(outcome.trials["mutate.indpb"].tolist(), outcome.gains[:, 0].tolist()))

    def survivors(self, trials, state):
        self.lines.update(zip(trials["mutate.indpb"].tolist(), state.fitness.tolist()))

gains, results = {}, {}
def watched(one, indpb):
    before = sum(one)
    flip(one, indpb)
    gains[indpb], results[indpb] = sum(one) - before, -sum(one)
    return one,
toolbox.register("mutate", watched, indpb=0.1)
with controlled(toolbox, Tagging()):
{}
gains.pop(0.1, None)
assert len(gains) > 250 and max(gains) < 0.3
assert gains == Tagging.gains
kept = gains.keys() & Tagging.lines
assert len(kept) > 20 and all(Tagging.lines[tag] == results[tag] for tag in kept)
"""


@pytest.mark.parametrize("loop", LOOPS)
def test_each_child_gets_its_own_values_and_is_credited_with_its_own_gain(desk, loop):
    desk.script(TAGGING.replace("\n{}\n", f"\n        {LOOPS[loop].strip()}\n"))
    assert "Warning" not in desk.python().stderr


@pytest.mark.parametrize(
    "registration",
    [
        "toolbox.register('mutate', flip, indpb=0.1)",
        "toolbox.register('mutate', lambda indpb, one: flip(one, indpb), 0.1)",
        "toolbox.register('mutate', lambda one, indpb=0.1: flip(one, indpb))",
        "toolbox.register('mutate', lambda one, *, indpb=0.1: flip(one, indpb))",
        "toolbox.register('mutate', functools.partial(flip, indpb=0.1))",
        "toolbox.mutate = functools.partial(flip, indpb=0.1)",
        "toolbox.decorate('mutate', lambda f: lambda *a, **k: f(*a, **k))",
        "toolbox = pickle.loads(pickle.dumps(toolbox))",
    ],
)
def test_keywords_however_they_are_passed(desk, registration):
    desk.script("import functools, pickle", registration, "show(simple(fresh(), toolbox))")
    desk.assert_off_changes_nothing()
    assert desk.wrap("off", "--set", "mutate.indpb=0.25").calls["mutate"].keys() == {0.25}


def test_a_decorator_that_takes_no_keywords_is_given_none(desk):
    desk.script(
        """
        import functools
        def shake(one, indpb=0.1):
            return flip(one, indpb)
        toolbox.register("mutate", functools.wraps(shake)(lambda one: shake(one)))""",
        SIMPLE,
    )
    assert desk.wrap("random").calls["mutate"].keys() == {0.1}


def test_deap_operator_within_an_own_one_and_a_sigma_for_each_gene(desk):
    desk.script(
        """
        gauss = random.gauss
        random.gauss = lambda mu, sigma: note("sigma", sigma) or gauss(mu, sigma)
        toolbox.register("mutate", lambda one: tools.mutGaussian(one, 0, [1.0, 0.5] * 10, 0.5))""",
        SIMPLE,
    )
    assert desk.assert_off_changes_nothing().calls["sigma"].keys() == {1.0, 0.5}
    assert desk.wrap("off", "--set", "mutate.sigma=4").calls["sigma"].keys() == {4.0, 2.0}


def test_an_alias_keeps_the_shape_of_a_partial(desk):
    desk.script("""
        import copy, functools, pickle
        toolbox.register("mutate", tools.mutFlipBit, indpb=0.1)
        for box in (toolbox, copy.deepcopy(toolbox), pickle.loads(pickle.dumps(toolbox))):
            alias = box.mutate
            print(isinstance(alias, functools.partial), alias.func.__name__, alias.args, alias.keywords)
            print(alias.__name__, alias.__doc__, alias.func is tools.mutFlipBit, sorted(vars(alias)))
        assert b"ctrlkit" not in pickle.dumps(toolbox)
        toolbox.mate.keywords["indpb"] = 0.7
        print(sorted({key for one in simple(fresh()) for key in [*vars(one), *vars(one.fitness)]}))""")
    assert desk.assert_off_changes_nothing().calls["mate"].keys() == {0.7}


def test_an_own_keyword_needs_a_range(desk):
    desk.script(
        "toolbox.register('mutate', lambda one, steps: note('steps', steps) or flip(one, 0.1), steps=2)",
        SIMPLE,
    )
    assert desk.wrap("random").calls["steps"].keys() == {2}
    assert "needs its range in a control file" in desk.wrap("random:mutate.steps", status=2).said
    file = control_file(
        desk, "mutate.steps: {low: 1, high: 4}", "{use: random-variation, parameter: mutate.steps}"
    )
    assert {1, 2, 3, 4} >= desk.wrap(file).calls["steps"].keys() > {2}


def test_a_value_that_the_script_adapts_is_left_to_it_unless_named(desk):
    desk.script("""
        pop = evaluated(fresh())
        for gen in range(NGEN):
            toolbox.register("mutate", flip, indpb=(gen + 1) / 10)
            pop = evaluated(algorithms.varAnd(toolbox.select(pop, N), toolbox, CXPB, 0.9))""")
    run = desk.wrap("random:cxpb", "--control", "random", "--set", "mutpb=1")
    assert {0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8} <= run.calls["mutate"].keys()
    assert 0.5 not in desk.wrap("random:mutate.indpb").calls["mutate"]


def test_a_mutation_that_first_runs_late_is_still_controlled(desk):
    desk.script(LOOPS["gated"].replace("< MUTPB", "< MUTPB and gen > 2"))
    run = desk.wrap("random:mutate.indpb")
    assert len(run.calls["mutate"]) == 9
    assert "Warning" not in run.stderr


@pytest.mark.parametrize("loop", ["eaMuPlusLambda", "eaMuCommaLambda"])
def test_mu_and_lambda(desk, loop):
    desk.script(f"""
        stats = tools.Statistics()
        stats.register("size", len)
        _, log = algorithms.{loop}(fresh(10), toolbox, 10, 30, 0.5, 0.5, NGEN, stats, verbose=False)
        print(log.select("nevals")[1:], log.select("size")[1:], sep=";")""")
    run = desk.wrap("random:mu,lambda_")
    trace = run.searches[0].trace
    children, survivors = map(eval, run.stdout.split(";"))
    assert children == trace["lambda_"][1:].tolist()
    assert (
        survivors == [min(row["mu"], row["lambda_"]) if "Comma" in loop else row["mu"] for row in trace][1:]
    )
    assert len(set(children)) > 3 < len(set(survivors))


@pytest.mark.parametrize("loop", LOOPS)
@pytest.mark.parametrize("method", ["random-variation", "bandit"])
def test_choice_of_operators(desk, loop, method):
    desk.script(
        """
        def blend(a, b, weight):
            note("blend", weight)
            return tools.cxOnePoint(a, b)""",
        LOOPS[loop],
    )
    options = "mate: {options: [swap, cxTwoPoint, {use: blend, weight: 7}]}"
    run = desk.wrap(control_file(desk, options, f"{{use: {method}, parameter: mate}}"))
    assert run.calls["blend"].keys() == {7}
    assert run.calls["mate"].keys() == {0.5}
    crossings = round(run.searches[0].rates["cxpb"].measured * (720 if loop == "varOr" else 360))
    assert run.calls["blend"].total() + run.calls["mate"].total() < crossings


@pytest.mark.parametrize(
    ("option", "said"),
    [("cxTwoPont", "Did you mean 'cxTwoPoint'"), ("cxBlend", "missing a required argument: 'alpha'")],
)
def test_an_option_that_cannot_stand_in(desk, option, said):
    desk.script(SIMPLE)
    file = control_file(desk, f"mate: {{options: [swap, {option}]}}", "{use: bandit, parameter: mate}")
    run = desk.wrap(file, status=2)
    assert said in run.said
    assert not run.calls["mate"]


@pytest.mark.parametrize("loop", LOOPS)
def test_set_stays_fixed_unless_a_spec_names_it(desk, loop):
    desk.script(LOOPS[loop])
    run = desk.wrap("random", "--set", "mutate.indpb=0.4", "--set", "cxpb=0", "--set", "select.tournsize=5")
    assert (run.calls["mutate"].keys(), run.calls["select"].keys(), run.calls["mate"]) == ({0.4}, {5}, {})
    run = desk.wrap("random:mutate.indpb", "--set", "mutate.indpb=0.4")
    assert len(run.calls["mutate"]) > 5


def test_rates_of_var_or_are_scaled_to_fit(desk):
    desk.script(LOOPS["varOr"])
    run = desk.wrap("off", "--set", "cxpb=0.9", "--set", "mutpb=0.3")
    assert run.calls["mate"].total() + run.calls["mutate"].total() == 720
    assert run.calls["mutate"].total() == pytest.approx(180, abs=47)


def test_trace_file_and_seed(desk):
    desk.script("for run in range(2):\n    pop = fresh()\n    print(max(map(sum, pop)))\n    simple(pop)")
    texts = []
    for seed in "112":
        run = desk.wrap("random", "--seed", seed, "--trace", "t.csv")
        texts.append((desk.folder / "t.csv").read_text())
    assert texts[0] == texts[1] != texts[2]
    rows = list(csv.DictReader(texts[2].splitlines()))
    assert list(rows[0])[:4] == ["run", "generation", "evaluations", "best"]
    assert [(int(row["run"]), int(row["generation"])) for row in rows] == [
        (r, g) for r in (0, 1) for g in range(9)
    ]
    assert [float(rows[first]["best"]) for first in (0, 9)] == list(map(float, run.stdout.split()))


def test_watch_reloads_a_rule_file(desk):
    desk.write(
        "r.yaml",
        """
        version: 1
        inputs:
          stagnation: {range: [0, 99], terms: {any: {trapezoid: [0, 0, 99, 99]}}}
        outputs:
          mutate.indpb:
            terms: {low: {triangle: [0.1, 0.2, 0.3]}, high: {triangle: [0.7, 0.8, 0.9]}}
        rules:
          - if stagnation is any then mutate.indpb is low
        """,
    )
    desk.script("""
        import pathlib, time
        pop, file = simple(fresh()), pathlib.Path("r.yaml")
        file.write_text(file.read_text().replace("is low", "is high"))
        time.sleep(0.6)
        simple(pop)""")
    values = desk.wrap("r.yaml", "--watch").calls["mutate"]
    assert {round(value, 2) for value in values} == {0.2, 0.8}
