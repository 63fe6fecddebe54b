"""`controlled`, the `with` block."""

import subprocess
import sys
from pathlib import Path

import pytest

from ctrlkit.adapters.deap import controlled
from ctrlkit.core.errors import CtrlkitError

HEAD = "from ctrlkit.adapters.deap import controlled"
GATED = """
def search():
    pop = evaluated(fresh())
    for gen in range(NGEN):
        pop = parents(pop)
        for child in pop:
            if random.random() < MUTPB:
                toolbox.mutate(child)
                del child.fitness.values
        evaluated(pop)
    return pop
"""


@pytest.mark.parametrize("ending", ["pass", "raise KeyError"])
def test_everything_is_restored(desk, ending):
    desk.script(
        HEAD,
        GATED,
        f"""
        import contextlib, kit, numpy
        from deap.algorithms import eaSimple, varAnd
        def state():
            owners = kit, algorithms, tools, random, numpy.random, toolbox
            classes = base.Fitness, base.ConstrainedFitness, base.Toolbox, tools.Logbook
            return [dict(globals()), *(dict(vars(owner)) for owner in owners + classes)]
        before = state()
        with contextlib.suppress(KeyError), controlled(toolbox, "random", logbook=True):
            search(), simple(fresh())
            {ending}
        for old, new in zip(before, state()):
            assert all(new[name] is value for name, value in old.items())
        """,
    )
    run = desk.python()
    assert len(run.calls["mutate"]) > 10
    assert run.stderr == ""


def test_off_changes_nothing(desk):
    desk.script(
        HEAD,
        GATED,
        """
        random.seed(3), show(search()), show(simple(fresh()))
        with controlled(toolbox, "off"):
            random.seed(3), show(search()), show(simple(fresh()))""",
    )
    lines = desk.python().stdout.splitlines()
    assert lines[:2] == lines[2:]


def test_cells_of_a_notebook(desk):
    """IPython compiles each statement of a cell apart, and keeps the source in `linecache` alone."""
    block = "with controlled(toolbox, 'off', fixed={'mutpb': 1.0}) as control:\n    search()\n"
    desk.script(f"""
        import ast, linecache
        space = {{"__name__": "__main__"}}
        for number, cell in enumerate(["from kit import *", {HEAD!r}, {GATED!r}, {block!r}]):
            name = f"<cell {{number}}>"
            linecache.cache[name] = (len(cell), None, cell.splitlines(True), name)
            for statement in ast.parse(cell).body:
                exec(compile(ast.Module([statement], []), name, "exec"), space)
        print(space["control"]["mutpb"], len(space["control"].trace), space["control"].summary())""")
    run = desk.python()
    assert run.calls["mutate"].total() == 480
    assert run.stdout.startswith("1.0 9 ctrlkit: control off")


def test_the_toolbox_pickles_without_ctrlkit(desk):
    desk.script(
        HEAD,
        GATED,
        """
        import multiprocessing, pickle
        toolbox.register("run", algorithms.eaSimple, ngen=2)
        with controlled(toolbox, "random") as control, multiprocessing.get_context("fork").Pool(1) as pool:
            toolbox.register("bit", random.random)
            assert b"ctrlkit" not in pickle.dumps((toolbox, search()))
            toolbox.register("map", pool.map)
            search()
        print(sum(trace["evaluations"][-1] for trace in control.traces))""",
    )
    run = desk.python()
    assert int(run.stdout) == run.calls["evaluate"].total()


def test_logbook_has_its_header_from_the_first_line(desk):
    desk.script(
        HEAD,
        """
        with controlled(toolbox, "random:mutpb", logbook=True) as control:
            _, log = algorithms.eaSimple(fresh(), toolbox, CXPB, MUTPB, NGEN)
        assert log.select("mutpb")[1:] == control.trace["mutpb"][1:].tolist()""",
    )
    header, first, *rest = map(str.split, desk.python().stdout.splitlines())
    opening = {
        "cxpb": "0.5",
        "mutpb": "0.2",
        "mate.indpb": "0.5",
        "mutate.indpb": "0.1",
        "select.tournsize": "3",
    }
    assert dict(zip(header, first, strict=True)) == {"gen": "0", "nevals": "60"} | opening
    assert [len(line) for line in rest] == [7] * 8


def test_only_the_given_logbook_is_extended_and_not_its_chapters(desk):
    desk.script(
        HEAD,
        GATED,
        """
        mine, other = tools.Logbook(), tools.Logbook()
        with controlled(toolbox, "random", logbook=mine):
            search()
            mine.record(size={"most": 1}), other.record(gen=1)
        print("mutpb" in mine[0], mine.chapters["size"][0], other[0])""",
    )
    assert desk.python().stdout == "True {'most': 1} {'gen': 1}\n"


def test_a_block_that_controls_nothing_warns_and_a_mistake_raises(desk):
    desk.script(
        HEAD,
        """
        with controlled(toolbox, "random"):
            evaluated(fresh())
        with controlled(toolbox, "random:mu"):
            simple(fresh())""",
    )
    run = desk.run("python", "ga.py")
    assert "ga.py:4: UserWarning: Nothing was controlled" in run.said
    assert run.said.endswith(
        "mu cannot be controlled in this script: varAnd makes one child for each parent."
    )


def test_it_takes_a_toolbox():
    with pytest.raises(CtrlkitError, match="takes a DEAP Toolbox"):
        controlled("fuzzy-a")


def test_the_example():
    example = Path(__file__).parents[3] / "examples" / "controlled_block.py"
    done = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True)
    sigmas = list(map(float, done.stdout.rpartition(":")[2].split()))
    assert sigmas[0] == 1 > sigmas[-1]
    assert done.stderr == ""
