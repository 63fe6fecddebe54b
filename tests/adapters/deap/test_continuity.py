"""Loops that hide where a generation ends, or where a population comes from, are still one search."""

import pytest

STEP = """
def step(box, pop):
    new = []
    while len(new) < len(pop):
        a, b = map(box.clone, box.select(pop, 2))
        if random.random() < CXPB:
            box.mate(a, b)
        for child in (a, b):
            if random.random() < MUTPB:
                box.mutate(child)
            child.fitness.values = box.evaluate(child)
            new.append(child)
    return new
"""
LOOPS = {
    "each child evaluated at once": STEP
    + """
pop = evaluated(fresh())
for gen in range(NGEN):
    pop = step(toolbox, pop)
""",
    "the same in a method": STEP.replace("(box, pop):", "(ga, box):").replace("(pop", "(ga.pop")
    + """
class Evolution:
    step = step
ga = Evolution()
ga.pop = evaluated(fresh())
for gen in range(NGEN):
    ga.pop = ga.step(toolbox)
pop = ga.pop
""",
    "chunks from a checkpoint": """
import pickle
pop = fresh()
for chunk in range(4):
    pop = pickle.loads(pickle.dumps(simple(pop, ngen=2)))
""",
}


@pytest.mark.parametrize("loop", LOOPS)
def test_it_is_one_search_of_the_loops_own_generations(desk, loop):
    desk.script(LOOPS[loop], "show(pop)")
    for run in (desk.assert_off_changes_nothing(), desk.wrap("auto")):
        (search,) = run.searches
        assert (len(search.trace) - 1, search.budget) == (8, 8)
        assert search.evaluations == run.calls["evaluate"].total()
    assert {"cxpb", "mutpb", "select.tournsize"} <= set(search.controlled)


def test_selection_among_repaired_copies_is_controlled(desk):
    desk.script("""
        pop = evaluated(fresh())
        for gen in range(NGEN):
            children = algorithms.varAnd(pop, toolbox, CXPB, MUTPB)
            pop = toolbox.select(evaluated([creator.Individual([0, *one[1:]]) for one in children]), N)
    """)
    assert desk.wrap("random:select.tournsize").calls["select"].keys() - {3}


def test_auto_keeps_the_rates_of_a_loop_that_evaluates_after_each_operator(desk):
    desk.script("""
        pop = evaluated(fresh(200))
        for gen in range(30):
            children = parents(pop)
            for a, b in pairs(children):
                if random.random() < CXPB:
                    toolbox.mate(a, b)
                    del a.fitness.values, b.fitness.values
            evaluated(children)
            for child in children:
                if random.random() < MUTPB:
                    toolbox.mutate(child)
                    del child.fitness.values
            pop = evaluated(children)
    """)
    run = desk.wrap("auto")
    assert run.calls["evaluate"].total() == pytest.approx(200 + 30 * 200 * (0.5 + 0.2), rel=0.05)
    assert "no safe way to move cxpb, mutpb" in run.said


@pytest.mark.parametrize(
    ("loop", "status"), [("simple(fresh())", 2), (LOOPS["each child evaluated at once"], 3)]
)
def test_rules_that_read_an_unknown_signal_never_pass_for_control(desk, loop, status):
    desk.script(loop)
    desk.write(
        "typo.yaml",
        """
        inputs: {diverstiy: {terms: [low, high]}}
        outputs: {mutpb: {range: [0, 1], terms: [low, high]}}
        rules: [if diverstiy is low then mutpb is high]
        """,
    )
    assert "Did you mean 'diversity'" in desk.wrap("typo.yaml", status=status).said
