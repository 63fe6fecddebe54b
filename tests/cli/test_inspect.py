"""`ctrlkit inspect`."""

import json
import subprocess
import sys
from pathlib import Path

ENDLESS = (Path(__file__).parents[2] / "examples" / "onemax.py").read_text().replace("ngen=100", "ngen=10**9")


def ctrlkit(folder, source, *words):
    (folder / "ga.py").write_text(source)
    command = [sys.executable, "-m", "ctrlkit", *words, "ga.py"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)


def test_it_stops_the_script_and_its_control_file_runs(tmp_path):
    done = ctrlkit(tmp_path, "print('noise')\n" + ENDLESS, "inspect", "--json")
    found = json.loads(done.stdout)
    (search,) = found["searches"]
    line = 2 + next(number for number, text in enumerate(ENDLESS.splitlines()) if "mutFlipBit" in text)
    values = {
        parameter["name"]: (parameter["value"], parameter["place"]) for parameter in search["parameters"]
    }
    assert (done.returncode, search["loop"], search["generations"]) == (0, "eaSimple", 10**9)
    assert values.keys() == {"cxpb", "mutpb", "mutate.indpb", "select.tournsize"}
    assert values["mutate.indpb"] == (0.05, f"ga.py:{line}")
    assert search["not_controllable"].keys() == {"mu", "lambda_"}
    (tmp_path / "c.yaml").write_text(found["control_file"])
    assert ctrlkit(tmp_path, ENDLESS.replace("10**9", "5"), "wrap", "--control", "c.yaml").returncode == 0


def test_text_says_what_cannot_be_controlled_and_warns(tmp_path):
    source = ENDLESS.replace("tools.mutFlipBit, indpb=0.05", "lambda one, steps, up: (one,), steps=2, up=1")
    text = " ".join(ctrlkit(tmp_path, source.replace("mutpb=0.2", "mutpb=0.9"), "inspect").stdout.split())
    assert "mutate.steps its range is unknown" in text
    assert "mutate.up it describes the problem" in text
    assert "mutate never changed a genome" in text


def test_it_stops_a_script_that_never_varies(tmp_path):
    loop = "one = toolbox.individual()\n    while True:\n        one.fitness.values = (1,)"
    done = ctrlkit(tmp_path, ENDLESS.replace("    main()", f"    {loop}"), "inspect")
    assert done.returncode == 3
    assert done.stdout.startswith("Nothing can be controlled.")
