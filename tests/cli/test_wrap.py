"""`ctrlkit wrap` beside `python`, in real processes."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from ctrlkit.cli.main import main

ONEMAX = Path(__file__).parents[2] / "examples" / "onemax.py"
SMALL = ONEMAX.read_text().replace("ngen=100", "ngen=5")
GATED = """
population = [toolbox.individual() for _ in range(9)]
for child in population:
    child.fitness.values = toolbox.evaluate(child)
for child in population:
    if random.random() < 0.9:
        toolbox.mutate(child, indpb="many")
"""
WRAP = ("-m", "ctrlkit", "wrap")


def python(folder, *words, text=""):
    return subprocess.run(
        [sys.executable, *words], cwd=folder, input=text, capture_output=True, text=True, timeout=60
    )


def test_the_example_does_better_under_the_default_control(tmp_path):
    plain, wrapped = python(tmp_path, ONEMAX), python(tmp_path, *WRAP, ONEMAX)
    assert wrapped.returncode == 0
    assert int(wrapped.stdout.split()[1]) > int(plain.stdout.split()[1])
    assert wrapped.stderr.startswith("ctrlkit: control auto\n  eaSimple at ")
    assert f"best fitness: {wrapped.stdout.split()[1]} " in wrapped.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("target", [["sub/ga.py"], ["-m", "sub.ga"]])
def test_the_script_finds_what_python_gives_it(tmp_path, target):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "ga.py").write_text(
        '"""Doc."""\nimport atexit, sys\natexit.register(print, "bye")\n'
        "print(__name__, __file__, __doc__, __package__, sys.argv, sys.path[0], input(), sorted(globals()))\n"
        "print(sys.modules['__main__'].__file__)\nsys.exit(7)\n"
    )
    words = [*target, "--seed", "x", "--help", "--", "-m"]
    plain = python(tmp_path, *words, text="typed\n")
    wrapped = python(tmp_path, *WRAP, *words, text="typed\n")
    assert (wrapped.returncode, wrapped.stdout, wrapped.stderr) == (7, plain.stdout, "")


@pytest.mark.parametrize(
    "source",
    [
        SMALL.replace("indpb=0.05", "indpb='many'"),
        SMALL.replace("(sum(individual),)", "sum(individual)"),
        SMALL.replace("    main()", "    pass") + GATED,
        SMALL + "def broken(:\n",
        SMALL + "raise SystemExit('no more')\n",
    ],
    ids=["in varAnd", "in a fitness", "behind a gate", "syntax", "exit with a text"],
)
def test_an_error_reads_as_under_python(tmp_path, source):
    (tmp_path / "ga.py").write_text(source)
    plain, wrapped = python(tmp_path, "ga.py"), python(tmp_path, *WRAP, "--control", "off", "ga.py")
    assert (wrapped.returncode, wrapped.stdout) == (1, plain.stdout)
    assert wrapped.stderr.partition("ctrlkit: control off")[0] == plain.stderr


def test_ctrl_c_leaves_the_trace_on_disk(tmp_path):
    counting = "if next(calls) == 300:\n        signal.raise_signal(signal.SIGINT)\n    return (sum"
    head = "import itertools, signal\ncalls = itertools.count()\n"
    head += "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    (tmp_path / "ga.py").write_text(head + ONEMAX.read_text().replace("return (sum", counting))
    plain, wrapped = python(tmp_path, "ga.py"), python(tmp_path, *WRAP, "--trace", "t.csv", "ga.py")
    assert wrapped.returncode == plain.returncode == -signal.SIGINT
    assert wrapped.stderr.startswith(plain.stderr + "ctrlkit: control auto, interrupted")
    assert 240 <= int((tmp_path / "t.csv").read_text().splitlines()[-1].split(",")[2]) <= 301


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["gaa.py"], "Did you mean 'ga.py'"),
        (["--control", "fuzy-a", "ga.py"], "Did you mean 'fuzzy-a'"),
        (["--control", "fuzzy-a:mutbp", "ga.py"], "Did you mean 'mutpb'"),
        (["--set", "mutpb", "ga.py"], "--set takes NAME=NUMBER"),
        (["--set", "mutpb=2", "ga.py"], "mutpb"),
        (["--set", "select.tournsize=2.5", "ga.py"], "select.tournsize"),
        (["--trace", "ga.py", "ga.py"], "would overwrite"),
        (["--trace", "nowhere/t.csv", "ga.py"], "cannot be written"),
    ],
)
def test_a_mistake_gets_one_message_before_the_script_starts(tmp_path, monkeypatch, capsys, words, said):
    monkeypatch.chdir(tmp_path)
    Path("ga.py").write_text("print('started')")
    with pytest.raises(SystemExit) as leaving:
        main(["wrap", *words])
    out, err = capsys.readouterr()
    assert (leaving.value.code, out, err.count("\n")) == (2, "", 1)
    assert said in err
    assert Path("ga.py").read_text() == "print('started')"
