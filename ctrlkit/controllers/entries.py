"""What a SPEC or a control file is parsed into. None of it needs a file again, and all of it pickles."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ctrlkit.controllers import targets
from ctrlkit.controllers.fuzzy import Fuzzy
from ctrlkit.controllers.presets import PRESETS
from ctrlkit.controllers.targets import Names
from ctrlkit.core import registry
from ctrlkit.core.controller import Controller
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.host import Host
from ctrlkit.core.text_file import FileError, Remark
from ctrlkit.fuzzy.loading import load_rules, shipped_rules
from ctrlkit.fuzzy.system import RuleSystem


@dataclass(frozen=True)
class Entry:
    """Something that the user asked for."""

    text: str
    """What messages call it."""
    names: Names = ()
    """The parameters that it names."""
    where: Remark | None = field(default=None, kw_only=True)
    """Its place, if it stands in a file."""

    def controllers(self, host: Host) -> list[Controller]:
        """Return its controllers for a host."""
        return []

    def placed(self, where: Remark) -> "Entry":
        """Return a copy that stands at a place in a file."""
        return replace(self, where=where)

    def error(self, message: str) -> CtrlkitError:
        """Return an error that points to this entry."""
        if self.where is None:
            return CtrlkitError(f"{self.text}: {message}")
        return FileError([self.where._replace(message=message)])


@dataclass(frozen=True, kw_only=True)
class PresetEntry(Entry):
    """A preset."""

    preset: str

    def controllers(self, host: Host) -> list[Controller]:
        return list(registry.find("preset", self.preset)(host, self.names))


@dataclass(frozen=True, kw_only=True)
class RulesEntry(Entry):
    """A rule file for any parameter."""

    rules: RuleSystem

    def controllers(self, host: Host) -> list[Controller]:
        return [Fuzzy(name, self.rules) for name in targets.main(self.rules.source, host, self.names)]


@dataclass(frozen=True, kw_only=True)
class ControllerEntry(Entry):
    """A controller that is already built."""

    controller: Controller

    def controllers(self, host: Host) -> list[Controller]:
        return [self.controller]


@dataclass(frozen=True, kw_only=True)
class RangeEntry(Entry):
    """One of a control file's `parameters:`."""

    parameter: str
    fields: Mapping[str, Any]


def spec_names() -> list[str]:
    """Return every name that is a SPEC: the presets, and the rule files that ship with ctrlkit."""
    return list(dict.fromkeys([*registry.names("preset"), *shipped_rules()]))


def split_spec(spec: str) -> tuple[str, Names]:
    """Return a SPEC's preset or path, and the parameters that it names."""
    head, colon, tail = spec.strip().rpartition(":")
    if not colon or "/" in tail or "\\" in tail or tail.lower().endswith((".yaml", ".yml")):
        return spec.strip(), ()
    names = tuple(name.strip() for name in tail.split(","))
    if not head or not all(names) or len(set(names)) < len(names):
        raise CtrlkitError(
            f"Cannot read the SPEC {spec!r}. Write a preset or a file, then optionally a colon and "
            "parameters, each once, as in ac:cxpb,mutpb."
        )
    return head.strip(), names


def named_entry(text: str, name: str, names: Names) -> Entry | None:
    """Return the entry for a preset or a shipped rule file, or None if there is none of that name."""
    folded = name.lower()
    if folded not in PRESETS and folded in shipped_rules():
        return rules_entry(text, load_rules(folded), names)
    # Reading entry points is slow, so ctrlkit's own presets do not wait for it.
    preset = folded if folded in PRESETS else name if name in registry.names("preset") else None
    if preset is None:
        return None
    registry.find("preset", preset)
    return PresetEntry(text, names, preset=preset)


def rules_entry(text: str, rules: RuleSystem, names: Names) -> Entry:
    """Return the entry for a rule file."""
    if rules.for_any_parameter:
        return RulesEntry(text, names, rules=rules)
    controller = Fuzzy(", ".join(names) or None, rules)
    return ControllerEntry(text, controller.parameters, controller=controller)


def unknown_parameter(entry: Entry, name: str, host: Host) -> CtrlkitError:
    """Return the error for a parameter that the host lacks."""
    return entry.error(f"Unknown parameter {name!r} for {host.name}. {suggestion(name, host.parameters)}")
