import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize("name", ["own_loop.py", "per_child.py"])
def test_the_example_moves_its_parameters_and_nears_the_optimum(name, capsys):
    trace = runpy.run_path(str(EXAMPLES / name))["control"].trace
    assert trace["best"][-1] < trace["best"][0] / 1000
    assert all(len(set(trace[parameter])) > 1 for parameter in trace.parameters)
    assert capsys.readouterr().out.startswith("generation")


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_every_example_runs_without_a_warning(example, tmp_path):
    environment = os.environ | {"MPLBACKEND": "Agg"}
    done = subprocess.run(
        [sys.executable, example], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout
