import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["own_loop.py", "per_child.py"])
def test_the_example_moves_its_parameters_and_nears_the_optimum(name, capsys):
    trace = runpy.run_path(str(EXAMPLES / name))["control"].trace
    assert trace["best"][-1] < trace["best"][0] / 1000
    assert all(len(set(trace[parameter])) > 1 for parameter in trace.parameters)
    assert capsys.readouterr().out.startswith("generation")
