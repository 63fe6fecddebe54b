"""Describes the things that have names, for `ctrlkit list`."""

import inspect
from itertools import takewhile

from ctrlkit.core import registry
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.fuzzy.loading import shipped_folder, shipped_rules


def described(kind: registry.Kind) -> dict[str, str]:
    """Return each name of a kind with the first line of its docstring."""
    return {name: _summary(kind, name) for name in registry.names(kind)}


def described_rule_files() -> dict[str, str]:
    """Return each shipped rule file that is no preset, with the comment that it opens with."""
    return {name: _opening_comment(name) for name in shipped_rules() if name not in registry.names("preset")}


def controller_names() -> list[str]:
    """Return the names of the presets and the rule files, and those that go after `use:`."""
    return list(dict.fromkeys([*registry.names("preset"), *shipped_rules(), *registry.names("controller")]))


def _summary(kind: registry.Kind, name: str) -> str:
    try:
        return (inspect.getdoc(registry.find(kind, name)) or "").partition("\n")[0].replace("`", "")
    except CtrlkitError as error:
        # Another package's broken entry should not hide the rest.
        return str(error)


def _opening_comment(name: str) -> str:
    lines = (shipped_folder() / f"{name}.yaml").read_text(encoding="utf-8").splitlines()
    return " ".join(line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), lines))
