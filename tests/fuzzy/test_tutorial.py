"""The tutorial's terminal sessions print what the page says that they print."""

import re
import shlex
from pathlib import Path

import pytest

from ctrlkit.cli.main import main
from ctrlkit.core.yaml_file import parse_document, read_document

PAGE = (Path(__file__).parents[2] / "docs" / "rules-tutorial.md").read_text(encoding="utf-8")
FILES = {name: text for text, name in re.findall(r"```yaml\n(# (\S+)\n.*?)```", PAGE, re.DOTALL)}
(NEW, _), *SESSIONS = re.findall(r"```console\n\$ ctrlkit (.*?)\n(.*?)```", PAGE, re.DOTALL)


def run(command):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(command))
    assert stop.value.code == 0


def test_the_page_shows_the_starter(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(NEW)
    assert read_document("mine.yaml").data() == parse_document(FILES["mine.yaml"]).data()


@pytest.mark.parametrize(("command", "printed"), SESSIONS, ids=[command for command, _ in SESSIONS])
def test_a_session_prints_what_the_page_shows(command, printed, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    run(command)
    assert capsys.readouterr().out == printed
