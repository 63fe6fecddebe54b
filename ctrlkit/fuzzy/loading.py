"""Finds and loads rule files, one's own and those that ship with ctrlkit."""

import os
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.fuzzy.system import RuleSystem

if TYPE_CHECKING:
    from ctrlkit.core.yaml_file import Document


def shipped_folder() -> Path:
    """Return the folder of the rule files and schemas that ship with ctrlkit."""
    return Path(import_module("ctrlkit.rules").__path__[0])


def shipped_rules() -> list[str]:
    """Return the names of the rule files that ship with ctrlkit, without reading them."""
    return sorted(path.stem for path in shipped_folder().glob("*.yaml"))


def load_rules(name_or_path: "str | os.PathLike[str] | Document") -> RuleSystem:
    """Return the system of a shipped rule file's name, of a path, or of a file that is already parsed."""
    # Reading needs pydantic and ruamel, which `import ctrlkit` must not load.
    from ctrlkit.core.yaml_file import Document, read_document
    from ctrlkit.fuzzy.read_rules import read_system

    if isinstance(name_or_path, Document):
        return read_system(name_or_path)
    if not isinstance(name_or_path, str | os.PathLike):
        raise CtrlkitError(f"Rules are given by a name or a path, not by {name_or_path!r}.")
    if isinstance(name_or_path, str) and name_or_path.lower() in shipped_rules():
        return _load_shipped(name_or_path.lower())
    path = os.path.expanduser(name_or_path)  # noqa: PTH111 (Path's raises for an unknown user)
    if not os.path.lexists(path):
        beside = [str(file) for file in Path(path).parent.glob("*.y*ml")]
        raise CtrlkitError(f"There is no rule file {path!r}. {suggestion(path, [*shipped_rules(), *beside])}")
    return read_system(read_document(path))


def parse_rules(text: str, source: str = "<text>") -> RuleSystem:
    """Return the system that the text of a rule file describes."""
    from ctrlkit.core.yaml_file import parse_document

    return load_rules(parse_document(text, source))


@cache
def _load_shipped(name: str) -> RuleSystem:
    from ctrlkit.core.text_file import read_text
    from ctrlkit.core.yaml_file import Document

    path = shipped_folder() / f"{name}.yaml"
    return load_rules(Document(read_text(path), name, path))
