"""Odd searches, and faults in the script or in ctrlkit: the script goes on, and the user is told."""

import textwrap

import pytest

SIMPLE = "show(simple(fresh(), ngen=NGEN))"
GATED = """
pop = evaluated(fresh(N))
for gen in range(NGEN):
    pop = parents(pop)
    for a, b in pairs(pop):
        if random.random() < CXPB:
            toolbox.mate(a, b)
            del a.fitness.values, b.fitness.values
    for child in pop:
        if random.random() < MUTPB:
            toolbox.mutate(child)
            del child.fitness.values
    evaluated(pop)
show(pop)
"""
PLUS = "show(algorithms.eaMuPlusLambda(fresh(N), toolbox, N, 20, CXPB, MUTPB, NGEN)[0])"
LOOPS = pytest.mark.parametrize("loop", [SIMPLE, GATED, PLUS], ids=["eaSimple", "gated", "eaMuPlusLambda"])
COPYING = "toolbox.register('mutate', lambda one: flip(toolbox.clone(one), 0.5))"


@pytest.mark.parametrize(
    "value", ["math.nan", "math.inf", "-math.inf", "1.7e308", "-1.7e308", "numpy.ones(1)", "None"]
)
def test_odd_fitness_keeps_parameters_in_range(desk, value):
    fitness = "7" if value == "None" else f"{value} if one[0] else sum(one)"
    desk.script(
        "import math, numpy", f"toolbox.register('evaluate', lambda one: ({fitness},))", SIMPLE, GATED
    )
    run = desk.wrap("fuzzy-a:cxpb", "--control", "sac:mutpb", "--control", "success-history:mutate.indpb")
    assert (len(run.searches), run.outcome.warnings) == (2, [])
    for search in run.searches:
        assert (search.failure, len(search.trace)) == (None, 9)
        for name in ("cxpb", "mutpb", "mutate.indpb"):
            assert all(0 <= value <= 1 for value in search.trace[name])
    assert ("gave NaN" in run.said) == (value == "math.nan")
    assert "RuntimeWarning" not in run.said


@LOOPS
@pytest.mark.parametrize("control", ["random:cxpb,mutpb", "self-c"])
def test_population_of_one(desk, loop, control):
    desk.script("N, NGEN, CXPB, MUTPB = 1, 30, 0, 0.5", loop.replace("fresh()", "fresh(1)"))
    desk.assert_off_changes_nothing()
    run = desk.wrap(control if loop != GATED else control.replace("cxpb,", ""))
    assert "Warning" not in run.said
    assert len(run.searches) == 1
    assert run.outcome.evaluations == run.calls["evaluate"].total()


@LOOPS
def test_generations_go_on_while_the_rates_are_zero(desk, loop):
    desk.script(
        """
        import ctrlkit as ck
        from ctrlkit.adapters.deap import controlled
        class Pause(ck.Controller):
            parameters = ("cxpb", "mutpb")
            def update(self, state, values):
                return {"cxpb": 0, "mutpb": float(state.generation >= 6)}
        with controlled(toolbox, Pause()) as control:
"""
        + textwrap.indent(loop, " " * 12),
        "print(control.trace['mutpb'][2:].tolist(), len(control.traces))",
    )
    assert desk.python().stdout.splitlines()[-1] == "[0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0] 1"


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (COPYING + GATED, "mutate returns new individuals, but the loop throws them away"),
        ("toolbox.register('mutate', lambda one: (one,))\n" + SIMPLE, "mutate never changed a genome"),
        ("toolbox.register('mate', lambda a, b: None)" + GATED, "mate never changed a genome"),
        (GATED.replace("del child.fitness.values", "pass"), "Fitness is not invalidated after mutate"),
    ],
)
def test_warning(desk, source, said):
    desk.script(source)
    run = desk.wrap("off")
    assert said in run.said
    assert run.said.count("Warning:") == 1


@pytest.mark.parametrize(
    "source",
    [
        COPYING + "\n" + SIMPLE,
        COPYING
        + GATED.replace("for child in pop", "for i, child in enumerate(pop)").replace(
            "toolbox.mutate(child)", "pop[i], = child, = toolbox.mutate(child)"
        ),
        "toolbox.register('mutate', lambda one: [1 - gene for gene in one])"
        + GATED.replace("toolbox.mutate(child)", "child[:] = toolbox.mutate(child)"),
        GATED.replace("del child.fitness.values", "pass").replace(
            "    evaluated(pop)", "    evaluated(pop, every=True)"
        ),
        "MUTPB = 0" + GATED.replace("fresh(N)", "[creator.Individual([1] * 9) for _ in range(N)]"),
    ],
    ids=["copies in varAnd", "copies assigned", "plain lists", "all evaluated anew", "twins"],
)
def test_no_false_warning(desk, source):
    desk.script(source)
    assert len(desk.assert_off_changes_nothing().searches) == 1


@LOOPS
@pytest.mark.parametrize("method", ["update", "draw", "credit", "survivors"])
def test_a_failing_controller_leaves_the_last_values_and_the_trace_goes_on(desk, loop, method):
    desk.script(
        f"""
        from ctrlkit.controllers.random_variation import RandomVariation
        RandomVariation.needs, sound, calls = ("credit", "trials"), RandomVariation.{method}, []
        def failing(self, *arguments):
            calls.append(None)
            if len(calls) == 4:
                raise ZeroDivisionError("on purpose")
            return sound(self, *arguments)
        RandomVariation.{method} = failing""",
        loop,
    )
    run = desk.wrap("random:mutate.indpb", "--set", "mutpb=0.5")
    (search,) = run.searches
    values = search.trace["mutate.indpb"].tolist()
    assert search.trace["generation"].tolist() == list(range(9))
    assert search.trace["evaluations"][-1] == run.calls["evaluate"].total()
    assert values[-1] == values[-2] == values[-3] != 0.1
    assert run.calls["mutate"].keys() == set(values[1:])
    assert "went on with the last values. ZeroDivisionError: on purpose" in run.said


@LOOPS
@pytest.mark.parametrize(
    "target",
    [
        "search:Search.__init__",
        "search:Search.begin",
        "roster:Roster.owner",
        "roster:Roster.charge",
        "session:Session.selected",
        "panel:Panel.value",
        "panel:Panel.offer",
        "keywords:Tuning.applied",
        "checkup:Checkup.compare",
        "checkup:Checkup.doubts",
    ],
)
def test_a_fault_in_the_bookkeeping_never_reaches_the_script(desk, loop, target):
    owner, method = target.split(".")
    desk.script(
        f"""
        import pkgutil
        owner = pkgutil.resolve_name("ctrlkit.adapters.deap.{owner}")
        setattr(owner, "{method}", lambda *_, **__: 1 / 0)""",
        loop,
    )
    run = desk.wrap("off")
    assert run.stdout == desk.python().stdout
    assert "could not follow the script" in run.said


@pytest.mark.parametrize(
    ("source", "control", "said"),
    [
        ("", "random", "ran no DEAP search"),
        ("evaluated(fresh())", "random", "neither varAnd nor varOr"),
        (GATED.replace("random.random() < MUTPB", "True"), "fuzzy-a", "has no main parameter"),
        (GATED, "random:mutate.sigma", "mutate.sigma"),
        (
            "toolbox.register('select', tools.selRandom)\n"
            "toolbox.register('mutate', lambda one: flip(one, 0.1))"
            + GATED.replace("random.random() < MUTPB", "True").replace("random.random() < CXPB", "False"),
            "random",
            "Nothing was controlled",
        ),
    ],
)
def test_nothing_controlled_runs_to_the_end_and_gets_status_3(desk, source, control, said):
    desk.script(source, "print('end')")
    run = desk.wrap(control, status=3)
    assert run.stdout.endswith("end\n")
    assert said in run.said
    assert not run.outcome.controlled


def test_a_search_that_was_left_out_is_named(desk):
    desk.script(SIMPLE, GATED.replace("random.random() < MUTPB", "True"))
    assert "The controllers did not start in the search at ga.py" in desk.wrap("fuzzy-a").said


@pytest.mark.parametrize("source", [SIMPLE, f"try: {SIMPLE}\nexcept: pass"])
def test_a_parameter_that_a_stock_loop_lacks_stops_it_at_once(desk, source):
    desk.script(source)
    run = desk.wrap("random:mu", status=2)
    assert (
        run.stderr
        == "ctrlkit: mu cannot be controlled in this script: varAnd makes one child for each parent.\n"
    )
    assert not run.calls["mate"]


def test_a_mistake_does_not_hang_a_pool_of_threads(desk):
    desk.script(
        "from multiprocessing.pool import ThreadPool\nThreadPool(1).map_async(simple, [fresh()]).get(20)"
    )
    assert "Nothing was controlled" in desk.wrap("random:mu", status=3).said


def test_a_script_that_removes_its_working_directory(desk):
    desk.script(SIMPLE, "os.mkdir('gone'), os.chdir('gone'), os.rmdir('../gone')")
    assert "best fitness" in desk.wrap("random").stderr


def test_a_search_within_the_objective_is_left_alone(desk):
    desk.script("""
        inner = new_toolbox()
        inner.register("mutate", lambda one, indpb: note("inner", indpb) or (one,), indpb=0.1)
        toolbox.register("evaluate", lambda one: (sum(one) + len(simple(fresh(4), inner, 2)),))
        simple(fresh(10))""")
    run = desk.wrap("random")
    assert len(run.searches) == 1
    assert run.calls["inner"].keys() == {0.1}
