"""Probability gates in every form, under `wrap` and under `controlled`."""

import ast
import textwrap

import pytest

from ctrlkit.adapters.deap.gates import find_gates

RANDOM = "random:cxpb,mutpb,mate.indpb,mutate.indpb"
MUTATE = "toolbox.mutate(child); del child.fitness.values"
MATE = "toolbox.mate(child, other); del child.fitness.values"
HEAD = """
import numpy, types
from numpy.random import rand
numpy.random.seed(1)
config, own = types.SimpleNamespace(rate=0.2), random.Random(1)
"""
LOOP = """
def search(argument=0.2):
    local = 0.1
    pop = evaluated(fresh())
    for gen in range(NGEN):
        pop = parents(pop)
{}
        evaluated(pop)
    show(pop)
"""
CROSSING = """
for a, b in pairs(pop):
    if random.random() < CXPB:
        toolbox.mate(a, b)
        del a.fitness.values, b.fitness.values
for child in pop:
"""
FORMS = {
    "literal": "if random.random() < 0.2: {}",
    "global": "if random.random() < MUTPB: {}",
    "argument": "if random.random() < argument: {}",
    "local": "if random.random() < 2 * local: {}",
    "attribute": "if random.random() < config.rate: {}",
    "or equal": "if random.random() <= MUTPB: {}",
    "reversed": "if MUTPB > random.random(): {}",
    "above": "if random.random() > 0.8: {}",
    "not": "if not random.random() >= MUTPB: {}",
    "and": "if len(child) and random.random() < MUTPB: {}",
    "else": "if random.random() > MUTPB: pass\nelse: {}",
    "continue": "if random.random() >= MUTPB: continue\n{}",
    "kept draw": "r = random.random()\nif r < MUTPB: {}",
    "uniform": "if random.uniform(0, 1) < MUTPB: {}",
    "numpy": "if numpy.random.random() < MUTPB: {}",
    "from numpy": "if rand() < MUTPB: {}",
    "from random": "if random() < MUTPB: {}",
    "own generator": "if own.random() < MUTPB: {}",
}


def script_with(form):
    body = CROSSING + textwrap.indent(FORMS[form].format(MUTATE), "    ")
    source = HEAD + LOOP.format(textwrap.indent(body, " " * 8))
    if form == "from random":
        return source.replace("random.random()", "random()").replace(
            "def search", "from random import random\ndef search"
        )
    return source


@pytest.mark.parametrize("form", FORMS)
def test_form(desk, form):
    desk.script(script_with(form), "search()")
    (search,) = desk.assert_off_changes_nothing().searches
    assert search.knobs["mutpb"].value == pytest.approx(0.2)
    run = desk.wrap(RANDOM)
    run.assert_rates_follow_the_trace(60)
    assert run.searches[0].rates["mutpb"].measured == run.calls["mutate"].total() / 480
    assert run.searches[0].rates["cxpb"].measured == run.calls["mate"].total() / 240


@pytest.mark.parametrize("form", [form for form in FORMS if form != "own generator"])
def test_form_in_a_controlled_block(desk, form):
    desk.script(
        script_with(form),
        """
        from ctrlkit.adapters.deap import controlled
        with controlled(toolbox, "off", fixed={"mutpb": 0.9}):
            search()""",
    )
    assert desk.python().calls["mutate"].total() == pytest.approx(0.9 * 480, abs=27)


def either(gates):
    body = "for child, other in zip(pop, parents(pop)):\n" + textwrap.indent(gates, "    ")
    return HEAD + LOOP.format(textwrap.indent(body, " " * 8)) + "search()"


def test_elif_on_one_draw_shares_the_children_out(desk):
    desk.script(either(f"r = random.random()\nif r < CXPB: {MATE}\nelif r < CXPB + MUTPB: {MUTATE}"))
    (search,) = desk.assert_off_changes_nothing().searches
    assert (search.knobs["cxpb"].value, search.knobs["mutpb"].value) == (0.5, 0.2)
    desk.wrap(RANDOM).assert_rates_follow_the_trace(60, exclusive=True)


def test_elif_on_two_draws(desk):
    desk.script(either(f"if random.random() < CXPB: {MATE}\nelif random.random() < MUTPB: {MUTATE}"))
    desk.assert_off_changes_nothing()
    run = desk.wrap("off", "--set", "cxpb=0.25", "--set", "mutpb=0.8")
    assert run.calls["mate"].total() == pytest.approx(480 * 0.25, abs=38)
    assert run.calls["mutate"].total() == pytest.approx(480 * 0.75 * 0.8, abs=43)


def test_each_of_two_nested_gates_is_measured(desk):
    desk.script(either(f"if random.random() < CXPB:\n    if random.random() < MUTPB: {MUTATE}\n    {MATE}"))
    run = desk.assert_off_changes_nothing()
    rates, mated = run.searches[0].rates, run.calls["mate"].total()
    assert rates["cxpb"].measured == mated / 480
    assert rates["mutpb"].measured == run.calls["mutate"].total() / mated


def test_a_second_mutation_has_a_rate_of_its_own(desk):
    second = "if random.random() < 0.05: note('second'); toolbox.mutate(child); del child.fitness.values"
    desk.script(either(f"if random.random() < MUTPB: {MUTATE}\n{second}"))
    run = desk.wrap("off", "--set", "mutpb2=1", "--set", "mutpb=0")
    assert run.calls["second"].total() == run.calls["mutate"].total() == 480


def test_a_method_of_the_individual_as_operator(desk):
    gate = "if random.random() < MUTPB: child.mutate(); del child.fitness.values"
    desk.script("creator.Individual.mutate = lambda self, indpb=0.1: flip(self, indpb)", either(gate))
    desk.assert_off_changes_nothing()
    assert desk.wrap("off", "--set", "mutpb=1", "--set", "mutate.indpb=0.3").calls["mutate"] == {0.3: 480}


@pytest.mark.parametrize(
    "source",
    [
        "if random.random() < 0.1: print(toolbox)",
        "if random.random() < 0.1: pop.append(toolbox.individual())",
        "if random.gauss(0, 1) < 0.1: toolbox.mutate(child)",
        "if random.uniform(0, 100) < 10: toolbox.mutate(child)",
        "if random.random() < 0.1:\n child[i] = mutate_gene(child[i])\n del child.fitness.values",
        "@numba.njit\ndef f(x):\n if np.random.random() < 0.1: mutate(x)",
    ],
)
def test_what_is_no_gate(source):
    assert find_gates(ast.parse(source), "ga.py", {}) == []
