"""Every shape of script: unchanged with control off, and following the trace with control on."""

from dataclasses import dataclass, field

import pytest

RANDOM = "random:cxpb,mutpb,mate.indpb,mutate.indpb,select.tournsize"


@dataclass
class Shape:
    source: str
    searches: int = 1
    generations: int = 8
    children: int = 60
    exclusive: bool = False
    control: str = RANDOM
    target: str = "ga.py"
    files: dict = field(default_factory=dict)


GATED = """
def vary(children, box=toolbox):
    for a, b in pairs(children):
        if random.random() < CXPB:
            box.mate(a, b)
            del a.fitness.values, b.fitness.values
    for child in children:
        if random.random() < MUTPB:
            box.mutate(child)
            del child.fitness.values
    return children

def search(seed=1):
    random.seed(seed)
    pop = evaluated(fresh())
    for gen in range(NGEN):
        pop = evaluated(vary(parents(pop)))
    return pop
"""
ELITISM = """
from deap.algorithms import varAnd
from kit import *

def elitist(population, toolbox, cxpb, mutpb, ngen, halloffame):
    halloffame.update(evaluated(population))
    for gen in range(1, ngen + 1):
        offspring = toolbox.select(population, len(population) - len(halloffame))
        offspring = varAnd(offspring, toolbox, cxpb, mutpb)
        halloffame.update(evaluated(offspring))
        population[:] = offspring + halloffame.items
    return population
"""
SHARING = """
def select_shared(individuals, k, tournsize):
    raw = [one.fitness.values for one in individuals]
    for one in individuals:
        one.fitness.values = (one.fitness.values[0] / individuals.count(one),)
    chosen = contest(individuals, k, tournsize)
    for one, values in zip(individuals, raw):
        one.fitness.values = values
    return chosen
toolbox.register("select", select_shared, tournsize=3)
"""
POOLED = """
import multiprocessing
if __name__ == "__main__":
    with multiprocessing.get_context("{}").Pool(2) as pool:
        {}
"""
MAPPED = 'toolbox.register("map", pool.map); show(simple(fresh()))'
REPEATED = "[show(pop) for pop in pool.map(search, range(3))]"

SHAPES = {
    "eaSimple": Shape("show(simple(fresh()))"),
    "eaMuPlusLambda": Shape(
        "print(algorithms.eaMuPlusLambda(fresh(30), toolbox, 30, N, CXPB, MUTPB, NGEN)[0])", exclusive=True
    ),
    "eaMuCommaLambda": Shape(
        "from deap.algorithms import eaMuCommaLambda as ea\n"
        "show(ea(fresh(30), toolbox, mu=30, lambda_=N, cxpb=CXPB, mutpb=MUTPB, ngen=NGEN)[0])",
        exclusive=True,
    ),
    "elitism in a helper": Shape(
        "import elitism\nshow(elitism.elitist(fresh(64), toolbox, CXPB, MUTPB, NGEN, tools.HallOfFame(4)))",
        files={"elitism.py": ELITISM},
    ),
    "around varAnd": Shape("""
        pop, gen = evaluated(fresh()), 0
        while gen < NGEN:
            gen += 1
            pop = evaluated(algorithms.varAnd(toolbox.select(pop, N), toolbox, CXPB, MUTPB))
        show(pop)"""),
    "around varOr": Shape(
        """
        pop = evaluated(fresh(30))
        for gen in range(NGEN):
            pop = toolbox.select(pop + evaluated(algorithms.varOr(pop, toolbox, N, CXPB, MUTPB)), 30)
        show(pop)""",
        exclusive=True,
    ),
    "gated": Shape(GATED + "show(search())"),
    "gated, evaluating all": Shape(
        GATED
        + """
pop = evaluated(fresh())
for gen in range(NGEN):
    pop = evaluated(vary(parents(pop)), every=True)
show(pop)"""
    ),
    "gated, with its own clone": Shape(
        GATED
        + """
def copy(one):
    twin = creator.Individual(one)
    twin.fitness.values = one.fitness.values
    return twin
toolbox.register("clone", copy)
show(search())"""
    ),
    "gated, registering anew": Shape(
        GATED
        + """
pop = evaluated(fresh())
for gen in range(NGEN):
    toolbox.register("mutate", lambda one, indpb: flip(one, indpb), indpb=0.1)
    toolbox.register("select", lambda some, k, tournsize: contest(some, k, tournsize), tournsize=3)
    pop = evaluated(vary(parents(pop)))
show(pop)"""
    ),
    "own module": Shape(
        "import loop\nshow(loop.search())",
        files={"loop.py": '"""Doc."""\nfrom __future__ import annotations\nfrom kit import *' + GATED},
    ),
    "installed library": Shape(
        "from library.loop import search\nshow(search())",
        files={
            "site-packages/library/__init__.py": "",
            "site-packages/library/loop.py": "from kit import *" + GATED,
        },
    ),
    "-m": Shape(
        "", target="-m package", files={"package/__main__.py": f"from kit import *{GATED}show(search())"}
    ),
    "runpy": Shape(
        "import runpy\nrunpy.run_module('loop')\n",
        files={"loop.py": f"from kit import *{GATED}show(search())"},
    ),
    "class": Shape("""
        class Solver:
            def __init__(self):
                self.box, self.rates, self.length = new_toolbox(), {"cx": CXPB, "mut": MUTPB}, NGEN
                self.population = evaluated(fresh(), self.box)

            def step(self):
                children = parents(self.population, self.box)
                for i in range(1, len(children), 2):
                    if random.random() < self.rates["cx"]:
                        children[i - 1], children[i] = self.box.mate(children[i - 1], children[i])
                        del children[i - 1].fitness.values, children[i].fitness.values
                for i in range(len(children)):
                    if random.random() < self.rates["mut"]:
                        children[i], = self.box.mutate(children[i])
                        del children[i].fitness.values
                self.population = evaluated(children, self.box)

            def solve(self):
                for _ in range(self.length):
                    self.step()
                return self.population
        show(Solver().solve())"""),
    "no toolbox": Shape(
        """
        import copy
        pop = evaluated(fresh())
        for gen in range(NGEN):
            pop = [copy.deepcopy(one) for one in tools.selTournament(pop, N, 3)]
            for a, b in pairs(pop):
                if random.random() < CXPB:
                    swap(a, b, 0.5)
                    del a.fitness.values, b.fitness.values
            for child in pop:
                if random.random() < MUTPB:
                    flip(child, indpb=0.1)
                    del child.fitness.values
            evaluated(pop)
        show(pop)""",
        control="random:cxpb,mutpb,mate.indpb,mutate.indpb",
    ),
    "no gate": Shape(
        """
        pop = evaluated(fresh())
        for gen in range(NGEN):
            pop = parents(pop)
            for a, b in pairs(pop):
                toolbox.mate(a, b)
                toolbox.mutate(a), toolbox.mutate(b)
                del a.fitness.values, b.fitness.values
            evaluated(pop)
        show(pop)""",
        control="random:mate.indpb random",
    ),
    "only crossover gated": Shape(
        """
        pop = evaluated(fresh())
        for gen in range(NGEN):
            pop = parents(pop)
            for a, b in pairs(pop):
                if random.random() <= 0.9:
                    toolbox.mate(a, b)
                toolbox.mutate(a), toolbox.mutate(b)
                del a.fitness.values, b.fitness.values
            evaluated(pop)
        show(pop)""",
        control="random:mate.indpb random",
    ),
    "numpy individuals": Shape("""
        import numpy
        creator.create("Row", numpy.ndarray, fitness=creator.FitnessMax)
        show(simple(fresh(kind=creator.Row)))"""),
    "array individuals": Shape("""
import array
creator.create("Packed", array.array, typecode="b", fitness=creator.FitnessMax)
show(simple(fresh(kind=creator.Packed)))"""),
    "several objectives": Shape(
        """
        creator.create("Two", base.Fitness, weights=(1.0, -2.0))
        creator.create("Point", list, fitness=creator.Two)
        toolbox.register("evaluate", lambda one: (*ones(one), sum(one[:8])))
        toolbox.register("select", tools.selNSGA2)
        show(algorithms.eaMuPlusLambda(fresh(20, creator.Point), toolbox, 20, N, CXPB, MUTPB, NGEN)[0])""",
        exclusive=True,
        control="random:mate.indpb random",
    ),
    "sharing": Shape(SHARING + "show(simple(fresh()))"),
    "sharing, gated": Shape(SHARING + GATED + "show(search())"),
    "fork pool evaluates": Shape(POOLED.format("fork", MAPPED)),
    "fork pool evaluates, with sharing": Shape(SHARING + POOLED.format("fork", MAPPED)),
    "spawn pool evaluates": Shape(POOLED.format("spawn", MAPPED)),
    "fork pool searches": Shape(GATED + POOLED.format("fork", REPEATED), searches=3),
    "spawn pool searches": Shape(GATED + POOLED.format("spawn", REPEATED), searches=3),
    "executor searches": Shape(
        GATED
        + """
from concurrent.futures import ProcessPoolExecutor
if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        """
        + REPEATED,
        searches=3,
    ),
    "threads evaluate": Shape(
        "from multiprocessing.pool import ThreadPool\nwith ThreadPool(3) as pool: " + MAPPED
    ),
    "search in a thread": Shape(
        GATED + "import threading\nthreading.Thread(target=lambda: show(search())).start()"
    ),
    "repeats": Shape("for run in range(3):\n    pop = fresh()\n    show(simple(pop))", searches=3),
    "gated repeats": Shape(GATED + "for run in range(3):\n    show(search(run))", searches=3),
    "chunks": Shape(
        "pop = fresh()\nfor chunk in range(4):\n    simple(pop, ngen=3)\nshow(pop)", generations=12
    ),
    "islands in chunks": Shape(
        """
        islands = [fresh() for _ in range(3)]
        for epoch in range(4):
            for island in islands:
                simple(island, ngen=2)
            tools.migRing(islands, 3, tools.selBest)
        show(sum(islands, []))""",
        searches=3,
    ),
    "islands around varAnd": Shape(
        """
        islands = [evaluated(fresh()) for _ in range(3)]
        for gen in range(NGEN):
            for island in islands:
                island[:] = evaluated(algorithms.varAnd(toolbox.select(island, N), toolbox, CXPB, MUTPB))
            tools.migRing(islands, 3, tools.selBest)
        show(sum(islands, []))""",
        searches=3,
    ),
    "gated islands, evaluated together": Shape(
        GATED
        + """
islands = [evaluated(fresh()) for _ in range(3)]
for gen in range(NGEN):
    islands = [vary(parents(island)) for island in islands]
    evaluated(sum(islands, []))
show(sum(islands, []))""",
        searches=3,
    ),
    "several toolboxes": Shape(
        """
        other = new_toolbox()
        other.register("mutate", flip, indpb=0.3)
        hosts, guests = evaluated(fresh()), evaluated(fresh(), other)
        for gen in range(NGEN):
            hosts, guests = toolbox.select(hosts, N), other.select(guests, N)
            hosts = algorithms.varAnd(hosts, toolbox, 0.5, 0.2)
            guests = algorithms.varAnd(guests, other, 0.7, 0.1)
            evaluated(hosts + guests)
        show(hosts + guests)""",
        searches=2,
    ),
    "gated coevolution": Shape(
        GATED
        + """
other = new_toolbox()
hosts, guests = evaluated(fresh()), evaluated(fresh(), other)
for gen in range(NGEN):
    hosts, guests = parents(hosts), parents(guests, other)
    evaluated(vary(hosts) + vary(guests, other))
show(hosts + guests)""",
        searches=2,
    ),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_shape(desk, shape):
    desk.script(shape.source)
    for name, text in shape.files.items():
        desk.write(name, text)
    off = desk.assert_off_changes_nothing(shape.target)
    on = desk.wrap(*shape.control.replace(" ", " --control ").split(), target=shape.target)
    assert "Warning" not in on.stderr
    for run in (off, on):
        made = run.calls["evaluate"].total()
        assert run.outcome.evaluations == made
        assert sum(search.trace["evaluations"][-1] for search in run.searches) == made
        assert [search.budget for search in run.searches] == [shape.generations] * shape.searches
        assert [len(search.trace) - 1 for search in run.searches] == [shape.generations] * shape.searches
    on.assert_rates_follow_the_trace(shape.children, shape.exclusive)
    if on.calls["select"]:
        traced = {size for search in on.searches for size in search.trace["select.tournsize"]}
        assert len(on.calls["select"]) > 2
        assert on.calls["select"].keys() <= traced
    plain = on.outcome.evaluations + sum(one.plain_evaluations - one.evaluations for one in on.searches)
    certain = off.outcome.evaluations == on.outcome.evaluations == 60 * 9
    assert plain == pytest.approx(off.outcome.evaluations, rel=0 if certain else 0.15)


def test_rewritten_modules_neither_read_nor_write_bytecode(desk):
    desk.script("import loop\nshow(loop.search())")
    desk.write("loop.py", "from kit import *" + GATED)
    desk.wrap(RANDOM)
    assert [file.name.partition(".")[0] for file in desk.folder.rglob("*.pyc")] == ["kit"]
    desk.python()
    cached = {file: file.read_bytes() for file in desk.folder.rglob("*.pyc")}
    desk.wrap(RANDOM).assert_rates_follow_the_trace(60)
    assert len(cached) == 2
    assert cached == {file: file.read_bytes() for file in desk.folder.rglob("*.pyc")}


def test_unevaluated_first_population(desk):
    desk.script("""
        pop = fresh()
        for gen in range(NGEN):
            pop = toolbox.select(evaluated(algorithms.varAnd(pop, toolbox, CXPB, MUTPB), every=True), N)
        show(pop)""")
    desk.assert_off_changes_nothing()
    for control in ("self-c", RANDOM):
        run = desk.wrap(control)
        (search,) = run.searches
        assert search.trace["evaluations"].tolist() == list(range(60, 481, 60))
        assert search.budget == 8
    assert len(run.calls["mutate"]) > 5
    assert run.calls["mutate"].keys() <= set(search.trace["mutate.indpb"])


def test_a_pool_that_returns_evaluated_copies_runs_one_search(desk):
    desk.script("""
        import multiprocessing
        def scored(one):
            one.fitness.values = ones(one)
            return one
        with multiprocessing.get_context("fork").Pool(1) as pool:
            pop = pool.map(scored, fresh())
            for gen in range(NGEN):
                pop = pool.map(scored, algorithms.varAnd(toolbox.select(pop, N), toolbox, CXPB, MUTPB))""")
    run = desk.wrap(RANDOM)
    assert len(run.searches) == 1
    assert len(run.calls["mutate"]) > 5


def test_searches_in_threads_at_once(desk):
    desk.script(
        GATED,
        """
        import sys
        from concurrent.futures import ThreadPoolExecutor
        sys.setswitchinterval(1e-4)
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(simple, [fresh() for _ in range(3)]))""",
    )
    run = desk.wrap(RANDOM)
    assert [len(search.trace) for search in run.searches] == [9] * 3
    run.assert_rates_follow_the_trace(60)


def test_a_growing_population_keeps_whole_generations(desk):
    desk.script(
        GATED,
        """
        pop = evaluated(fresh(10))
        for gen in range(NGEN):
            pop = evaluated(vary(parents(pop)) + fresh(2))""",
    )
    run = desk.wrap("off", "--set", "cxpb=0", "--set", "mutpb=0.05")
    assert [len(search.trace) for search in run.searches] in ([8], [9])


def test_steady_state(desk):
    desk.script("""
        pop = evaluated(fresh(20))
        for step in range(300):
            a, b = map(toolbox.clone, toolbox.select(pop, 2))
            toolbox.mate(a, b)
            if random.random() < MUTPB:
                toolbox.mutate(a)
            del a.fitness.values
            pop.sort(key=lambda one: one.fitness)
            pop[0] = evaluated([a])[0]
        show(pop)""")
    desk.assert_off_changes_nothing()
    run = desk.wrap("random:mutpb,mate.indpb")
    (search,) = run.searches
    assert (search.budget, len(search.trace), search.evaluations) == (300, 301, 320)
    assert run.calls["mutate"].total() == pytest.approx(search.trace["mutpb"].sum(), abs=30)
    assert run.calls["mate"].keys() == set(search.trace["mate.indpb"])
    assert "Warning" not in desk.wrap("self-c").stderr


def test_free_alias_names(desk):
    desk.script("""
        box = base.Toolbox()
        box.register("score", ones)
        box.register("crossover", swap, indpb=0.5)
        box.register("tweak", tools.mutFlipBit, indpb=0.1)
        box.register("pick", tools.selTournament, tournsize=3)
        pop = fresh()
        for gen in range(NGEN):
            for one in pop:
                one.fitness.values = box.score(one)
            pop = [box.clone(one) for one in box.pick(pop, N)]
            for a, b in pairs(pop):
                if random.random() < CXPB:
                    box.crossover(a, b)
            for one in pop:
                if random.random() < MUTPB:
                    note("tweak")
                    box.tweak(one)
        show(pop)""")
    desk.assert_off_changes_nothing()
    run = desk.wrap("random", "--control", "random:crossover.indpb")
    (search,) = run.searches
    assert set(search.controlled) == {"cxpb", "mutpb", "crossover.indpb", "tweak.indpb", "pick.tournsize"}
    assert len(run.calls["mate"]) > 5
    assert run.calls["tweak"].total() == pytest.approx(480 * search.rates["mutpb"].asked, abs=45)


def test_set_individuals(desk):
    desk.script("""
        creator.create("Bag", set, fitness=creator.FitnessMax)
        def share(a, b):
            a |= b
            return a, b
        def toggle(bag):
            note("mutate")
            bag ^= {random.randrange(50)}
            return bag,
        toolbox.register("mate", share)
        toolbox.register("mutate", toggle)
        show(simple([creator.Bag(random.sample(range(50), 4)) for _ in range(N)]))""")
    desk.assert_off_changes_nothing()
    run = desk.wrap("random")
    assert run.calls["mutate"].total() == pytest.approx(60 * run.searches[0].trace["mutpb"][1:].sum(), abs=45)


TREES = """
import operator
from deap import gp
pset = gp.PrimitiveSet("main", 1)
pset.addPrimitive(operator.add, 2)
pset.addPrimitive(operator.neg, 1)
def grown(tree, expr, pset):
    note("mutate")
    return gp.mutUniform(tree, expr, pset)
def size(trees):
    note("evaluate", max(tree.height for tree in trees))
    return sum(map(len, trees)),
toolbox.register("expr", gp.genFull, min_=1, max_=2)
toolbox.register("mate", gp.cxOnePointLeafBiased, termpb=0.1)
toolbox.register("mutate", grown, expr=toolbox.expr, pset=pset)
for alias in ("mate", "mutate"):
    toolbox.decorate(alias, gp.staticLimit(operator.attrgetter("height"), 4))
"""


def test_gp_keeps_its_static_limit_also_for_stand_ins(desk):
    desk.script(
        TREES,
        """
        creator.create("Tree", gp.PrimitiveTree, fitness=creator.FitnessMax)
        toolbox.register("evaluate", lambda tree: size([tree]))
        print(*simple([creator.Tree(toolbox.expr(pset)) for _ in range(30)]))""",
    )
    desk.write(
        "c.yaml",
        """
        version: 1
        parameters:
          mutate: {options: [grown, mutInsert]}
        controllers: [{use: random-variation, parameter: mutate}]""",
    )
    desk.assert_off_changes_nothing()
    for control in ("random:mutpb,mate.termpb", "c.yaml"):
        run = desk.wrap(control)
        assert max(run.calls["evaluate"]) == 4
        assert run.outcome.evaluations == run.calls["evaluate"].total()
        assert "Warning" not in run.stderr


def test_lists_of_trees_with_a_gate_for_each(desk):
    desk.script(
        TREES,
        """
        toolbox.register("evaluate", size)
        pop = [creator.Individual(gp.PrimitiveTree(toolbox.expr(pset)) for _ in "abc") for _ in range(20)]
        evaluated(pop)
        for gen in range(NGEN):
            pop = parents(pop)
            for one in pop:
                for i in range(3):
                    if random.random() < MUTPB:
                        one[i:i + 1] = toolbox.mutate(one[i])
                        del one.fitness.values
            evaluated(pop)
        print(*(tree for one in pop for tree in one))""",
    )
    desk.assert_off_changes_nothing()
    run = desk.wrap("random")
    (search,) = run.searches
    assert (len(search.trace), search.evaluations) == (9, run.calls["evaluate"].total())
    assert run.calls["mutate"].total() == pytest.approx(60 * search.trace["mutpb"][1:].sum(), abs=45)


@pytest.mark.parametrize(
    ("header", "step", "budget"),
    [
        ("for gen in range(2, 2 * NGEN + 2, 2):", "", 8),
        ("while gen <= 7 and max(map(sum, pop)) < 99:", "gen = gen + 1", 8),
        ("while 480 > gen:", "gen += len(pop)", 8),
        ("while True:", "gen += 1\n    if gen == 8: break", None),
    ],
)
def test_budget_of_an_own_loop(desk, header, step, budget):
    body = "pop = evaluated(algorithms.varAnd(toolbox.select(pop, N), toolbox, CXPB, MUTPB))"
    desk.script(f"pop, gen = evaluated(fresh()), 0\n{header}\n    {body}\n    {step}")
    assert desk.wrap("off").searches[0].budget == budget
    assert desk.wrap("off", "--generations", "20").searches[0].budget == 20
