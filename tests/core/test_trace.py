import csv
import math

import matplotlib
import numpy as np
import pytest

import ctrlkit as ck
from ctrlkit.core.trace_file import TraceFile


@pytest.fixture
def trace(scripted):
    parameters = {
        "sigma": ck.Real(1e-6, 1, init=1, log=True),
        "size": ck.Integer(1, 9, init=2),
        "mate": ck.Choice(["one", max]),
    }

    def change(state, values):
        return {"sigma": values["sigma"] / 8, "size": values["size"] + 1, "mate": max}

    control = ck.Control(parameters, scripted(*parameters, update=change), maximize=True)
    for fitness in ([1, 2], [1, 500], [3, 4]):
        control.observe(fitness)
    return control.trace


def traced(populations, parameters=None, **options):
    control = ck.Control(parameters or {}, **options)
    for fitness in populations:
        control.observe(fitness)
    return control.trace


def test_a_row_has_the_values_that_bred_its_generation(trace):
    assert trace.columns == ["run", "generation", "evaluations", "best", "sigma", "size", "mate"]
    expected = [[0, 0, 2, 2, 1, 2, "one"], [0, 1, 4, 500, 0.125, 3, max], [0, 2, 6, 500, 0.015625, 4, max]]
    assert [list(row.values()) for row in trace] == expected
    assert [trace[name].tolist() for name in trace.columns] == [
        list(one) for one in zip(*expected, strict=True)
    ]
    with pytest.raises(ck.CtrlkitError, match="Did you mean 'sigma'"):
        trace["sigam"]


def test_values_per_child_give_their_mean_or_the_commonest_option(scripted):
    def draw(n, values, parents):
        return {"size": [1, 2, 4][:n], "mate": ["b", "b", "a"][:n]}

    parameters = {"size": ck.Integer(1, 9), "mate": ck.Choice(["a", "b"])}
    control = ck.Control(parameters, scripted("size", "mate", draw=draw))
    for batches in ([3, 2], [1], []):
        for n in batches:
            control.draw(n)
        control.observe([0])
    assert control.trace["size"].tolist() == [2, 1, 5]
    assert control.trace["mate"].tolist() == ["b", "b", "a"]


def test_best_is_unknown_until_a_fitness_is_valid():
    np.testing.assert_array_equal(
        traced([[math.nan], [3], [math.inf]], maximize=True)["best"], [math.nan, 3, 3]
    )


def test_best_is_the_hypervolume_for_several_objectives():
    # From the corner (11, 11): two strips of 11 that share one square, then the whole square.
    assert traced([[(0, 10), (10, 0)], [(0, 0)]])["best"] == pytest.approx([21, 121])


def test_the_table(trace):
    assert str(trace).splitlines() == [
        "generation  evaluations  best    sigma  size  mate",
        "         0            2     2        1     2   one",
        "         1            4   500    0.125     3   max",
        "         2            6   500  0.01562     4   max",
    ]
    assert [line.split()[0] for line in traced([[1]] * 101).table(3).splitlines()[1:]] == ["0", "50", "100"]
    assert str(traced([])) == "generation  evaluations  best"


def test_csv(trace, tmp_path):
    for _ in range(2):
        trace.to_csv(tmp_path / "trace.csv")
    assert (tmp_path / "trace.csv").read_bytes().decode().split("\n") == [
        "run,generation,evaluations,best,sigma,size,mate",
        "0,0,2,2.0,1.0,2,one",
        "0,1,4,500.0,0.125,3,max",
        "0,2,6,500.0,0.015625,4,max",
        "",
    ]


def test_csv_keeps_every_digit_and_text_stays_text(tmp_path):
    parameters = {"=σ": ck.Real(-1, 1, init=-1 / 3), "a,b": ck.Choice(["@SUM(1)"]), "c": ck.Choice(['x"\ny'])}
    traced([[0.1 + 0.2]], parameters).to_csv(tmp_path / "trace.csv")
    with (tmp_path / "trace.csv").open(encoding="utf-8", newline="") as file:
        header, row = csv.reader(file)
    assert header[4:] == ["'=σ", "a,b", "c"]
    assert row[3:] == [repr(0.1 + 0.2), repr(-1 / 3), "'@SUM(1)", 'x"\ny']


def test_a_file_grows_with_its_searches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = TraceFile("trace.csv")
    monkeypatch.chdir(tmp_path.parent)
    first, second = ck.Control({"x": ck.Integer(0, 2)}), ck.Control({"y": ck.Integer(0, 4)})
    second.trace.run = 1
    for fitness in (9, 8):
        first.observe([fitness])
        file.sync([first.trace])
    assert (tmp_path / "trace.csv").read_text().split()[1:] == ["0,0,1,9.0,1", "0,1,2,8.0,1"]
    for fitness in (7, 6):
        second.observe([fitness])
        file.sync([first.trace, second.trace])
    assert (tmp_path / "trace.csv").read_text().split() == [
        "run,generation,evaluations,best,x,y",
        "0,0,1,9.0,1,",
        "0,1,2,8.0,1,",
        "1,0,1,7.0,,2",
        "1,1,2,6.0,,2",
    ]


def test_the_plot_has_a_panel_for_each_column(trace, tmp_path):
    best, sigma, size, mate = axes = trace.plot(tmp_path / "trace.png").axes
    assert (tmp_path / "trace.png").read_bytes().startswith(b"\x89PNG")
    assert [panel.get_ylabel() for panel in axes] == ["best", "sigma", "size", "mate"]
    assert [panel.get_yscale() for panel in axes] == ["log", "log", "linear", "linear"]
    assert best.lines[0].get_xydata().tolist() == [[0, 2], [1, 500], [2, 500]]
    assert sigma.lines[0].get_ydata().tolist() == [1, 0.125, 0.015625]
    assert all(tick.is_integer() for tick in [*size.get_yticks(), *mate.get_xticks()])
    assert [text.get_text() for text in mate.get_yticklabels()] == ["one", "max"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("course", [[math.nan], [1000, 0], [1.7e308, 1], [1.7e308, -1.7e308], [1, 5e-324]])
def test_odd_fitness_and_odd_names_are_drawn(tmp_path, course):
    trace = traced([[value] for value in course], {r"$\nonsense$": ck.Choice([r"$\worse$"])})
    assert trace.plot(tmp_path / "trace.svg").axes[1].get_ylabel() == r"$\nonsense$"
    assert "<svg" in (tmp_path / "trace.svg").read_text()


@pytest.mark.parametrize(("backend", "shows"), [("agg", 0), ("tkagg", 1)])
def test_without_a_path_the_plot_is_shown_where_there_is_a_window(trace, monkeypatch, backend, shows):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    shown = []
    monkeypatch.setattr(matplotlib, "get_backend", lambda: backend)
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(True))
    pyplot.close(trace.plot())
    assert len(shown) == shows


def test_mistakes(trace, tmp_path):
    with pytest.raises(ck.CtrlkitError, match=r"cannot be written to .*absent.*No such file"):
        trace.to_csv(tmp_path / "absent" / "trace.csv")
    with pytest.raises(ck.CtrlkitError, match=r"cannot be saved to .*'xyz' is not supported"):
        trace.plot(tmp_path / "trace.xyz")
    with pytest.raises(ck.CtrlkitError, match="nothing to plot"):
        traced([]).plot(tmp_path / "trace.png")
