import json
from pathlib import Path

import pytest

from ctrlkit.cli.main import main


@pytest.fixture
def rules(tmp_path, monkeypatch, capsys):
    """Runs `ctrlkit rules ...` beside a new mine.yaml, and returns the status and both streams."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(["rules", *words])
        return stop.value.code, *capsys.readouterr()

    assert run("new", "mine.yaml")[0] == 0
    return run


def edit(old, new):
    Path("mine.yaml").write_text(Path("mine.yaml").read_text().replace(old, new))


def test_the_starter_is_clean_and_never_overwritten(rules):
    assert rules("check", "mine.yaml") == (0, "mine.yaml: 3 rules, no errors, no warnings.\n", "")
    edit("0.6", "0.9")
    status, _, error = rules("new", "mine.yaml")
    assert (status, "exists already" in error, "0.9" in Path("mine.yaml").read_text()) == (2, True, True)


def test_a_shipped_file_can_be_copied(rules):
    rules("new", "copy.yml", "--from", "fuzzy-b")
    assert "161 rules, no errors" in rules("check", "copy.yml")[1]


def test_eval_gives_the_outputs(rules):
    # Only `high` fires, and fully: the centroid of a half triangle over 0.3..0.6.
    _, out, _ = rules("eval", "mine.yaml", "diversity=0", "Stagnation=20", "--json")
    assert json.loads(out) == {"mutpb": pytest.approx(0.5, abs=1e-4)}
    _, out, _ = rules("eval", "fuzzy-a", "value=1", "improvement=0", "diversity=0", "--base", "L")
    assert out.startswith("step = -0.4")


def test_explain_gives_each_rules_strength(rules):
    words = "eval", "mine.yaml", "diversity=0.1", "stagnation=9", "--explain"
    assert [rule["strength"] for rule in json.loads(rules(*words, "--json")[1])["rules"]] == pytest.approx(
        [0.625, 0.2, 0]
    )
    assert "diversity is low 0.8, medium 0.2, high 0\n" in rules(*words)[1]


def test_a_warnings_example_can_be_pasted_into_eval(rules):
    edit("  - if diversity is high", "  # if diversity is high")
    status, out, _ = rules("check", "mine.yaml")
    point = out.split("for example, ")[1].split(". ")[0].split()
    assert status == 0
    assert rules("eval", "mine.yaml", *point)[1] == "mutpb: no rule fires, so it stays\n"


def test_check_reports_every_error(rules):
    edit("is low", "is lwo")
    status, out, error = rules("check", "mine.yaml", "--json")
    assert status == 2
    assert [remark["column"] for remark in json.loads(out)["errors"]] == [21, 40]
    assert error.count("Did you mean 'low'?") == 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["eval", "mine.yaml", "diversity=0,5"], "decimal point"),
        (["eval", "mine.yaml", "0.5"], "NAME=NUMBER"),
        (["eval", "mine.yaml", "diversity=0", "Diversity=1"], "twice"),
        (["eval", "mine.yaml", "diversity=0"], "stagnation"),
        (["eval", "mine.yaml", "--base", "L"], "has no bases"),
        (["check", "mien.yaml"], "Did you mean 'mine.yaml'?"),
        (["new", "mine"], "mine.yaml"),
        (["new", "absent/mine.yaml"], "Cannot write"),
        (["plot", "mine.yaml", "--out", "mine.yaml"], "picture format"),
    ],
)
def test_a_mistake_gets_one_message(rules, words, cause):
    status, out, error = rules(*words)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_plot_replaces_its_own_picture_only(rules):
    assert rules("plot", "mine.yaml")[0] == rules("plot", "mine.yaml", "stagnation=3")[0] == 0
    assert Path("mine.png").read_bytes().startswith(b"\x89PNG")
    Path("mine.png").write_bytes(b"a photograph")
    assert rules("plot", "mine.yaml")[0] == 2
    assert Path("mine.png").read_bytes() == b"a photograph"
