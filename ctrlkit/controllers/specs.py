"""Turns SPECs (presets, rule files, control files) and controllers into a plan for a host."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ctrlkit.controllers.entries import (
    ControllerEntry,
    Entry,
    PresetEntry,
    RangeEntry,
    named_entry,
    rules_entry,
    spec_names,
    split_spec,
    unknown_parameter,
)
from ctrlkit.controllers.presets import TURNS
from ctrlkit.controllers.ranges import redeclared
from ctrlkit.controllers.targets import Names
from ctrlkit.core import registry
from ctrlkit.core.controller import Controller, title
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.host import Host, Plan
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.text_file import read_text
from ctrlkit.fuzzy.loading import load_rules


@dataclass(frozen=True)
class Preview:
    """What can be told of SPECs without a host."""

    entries: tuple[Entry, ...]
    """What `plan` takes in place of the SPECs, without reading any file again."""
    named: set[str]
    """The parameters that they write explicitly."""
    ranges: dict[str, dict[str, Any]]
    """The `parameters:` of control files, as written."""
    idle: bool
    """Whether nothing but `off` was asked for."""


def preview(entries: Iterable[object]) -> Preview:
    """Parse SPECs, and raise every error that needs no host."""
    parsed = tuple(entry for given in entries for entry in _parse(given))
    writers: dict[str, Entry] = {}
    ranges: dict[str, dict[str, Any]] = {}
    for entry in parsed:
        if isinstance(entry, RangeEntry):
            ranges[entry.parameter] = {**ranges.get(entry.parameter, {}), **entry.fields}
        for name in () if _is_off(entry) else entry.names:
            if name in writers:
                raise entry.error(
                    f"{writers[name].text} and {entry.text} both write {name!r}. "
                    "Keep one, or combine them with chain, phases or when."
                )
            writers[name] = entry
    return Preview(parsed, set(writers), ranges, idle=all(map(_is_off, parsed)))


def plan(entries: Iterable[object], host: Host) -> Plan:
    """Return the controllers for a host, in the order of the entries, and its parameters' new ranges."""
    parsed = preview(entries).entries
    host = replace(host, parameters=_with_ranges(parsed, host), main=host.main_parameter)
    taken: set[str] = set()
    built: dict[int, list[Controller]] = {}
    for position, entry in sorted(enumerate(parsed), key=lambda pair: _turn(pair[1])):
        _check_names(entry, host)
        free = {name: kind for name, kind in host.parameters.items() if name.casefold() not in taken}
        built[position] = entry.controllers(replace(host, parameters=free) if _turn(entry) else host)
        written = [name for controller in built[position] for name in controller.parameters]
        # Rule files spell names in any letter case.
        taken.update(name.casefold() for name in (*entry.names, *written))
    return Plan(host.parameters, tuple(one for position in sorted(built) for one in built[position]))


def _parse(given: object) -> Iterator[Entry]:
    if isinstance(given, Entry):
        yield given
    elif isinstance(given, Controller):
        # Control itself explains a `parameters` that is no tuple.
        names = () if isinstance(given.parameters, str) else tuple(dict.fromkeys(given.parameters))
        yield ControllerEntry(title(given), names, controller=given)
    elif isinstance(given, os.PathLike):
        yield from _file_entries(os.fspath(given), os.fspath(given), ())
    elif isinstance(given, str):
        source, names = (given, ()) if ":" in given and os.path.isfile(given) else split_spec(given)  # noqa: PTH113
        entry = named_entry(given, source, names)
        yield from [entry] if entry else _file_entries(given, source, names)
    else:
        hint = f"Did you mean {given.__name__}(...)?" if isinstance(given, type) else "Give one, or a SPEC."
        raise CtrlkitError(f"{given!r} is not a controller. {hint}")


def _file_entries(text: str, source: str, names: Names) -> list[Entry]:
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises for an unknown user)
    if not source or not os.path.lexists(path):
        raise _not_found(source, path)
    # Reading needs pydantic and ruamel, which a preset should not wait for.
    from ctrlkit.controllers.control_file import read_control
    from ctrlkit.core.yaml_file import Document

    document = Document(read_text(path), source, path.absolute())
    if document.kind == "study":
        raise CtrlkitError(f"{source} is a study file. Give a rule file or a control file.")
    if document.kind == "rules":
        return [rules_entry(text, load_rules(document), names)]
    entries = read_control(document)
    if names:
        raise CtrlkitError(
            f"{source} is a control file, and names its own parameters. Leave out ':{','.join(names)}'."
        )
    return entries


def _not_found(source: str, path: Path) -> CtrlkitError:
    if path.suffix.lower() in (".yaml", ".yml") or len(path.parts) > 1:
        beside = [str(file) for file in path.parent.glob("*.y*ml")] if os.path.isdir(path.parent) else []  # noqa: PTH112
        return CtrlkitError(f"There is no file {source!r}. {suggestion(source, [*beside, *spec_names()])}")
    hint = suggestion(source, spec_names())
    if source in registry.names("controller"):
        hint = f"That name goes after 'use:' in a control file. {hint}"
    return CtrlkitError(f"Unknown preset {source!r}. {hint}")


def _is_off(entry: Entry) -> bool:
    return isinstance(entry, PresetEntry) and entry.preset == "off"


def _turn(entry: Entry) -> int:
    return TURNS.get(entry.preset, 0) if isinstance(entry, PresetEntry) and not entry.names else 0


def _check_names(entry: Entry, host: Host) -> None:
    for name in entry.names:
        # A built controller may match names in its own way, as Fuzzy does, and is checked when it starts.
        tolerated = isinstance(entry, ControllerEntry) and (
            entry.where is None or name.casefold() in map(str.casefold, host.parameters)
        )
        if name not in host.parameters and not tolerated:
            raise unknown_parameter(entry, name, host)


def _with_ranges(entries: Sequence[Entry], host: Host) -> dict[str, Parameter]:
    parameters = dict(host.parameters)
    for entry in entries:
        if isinstance(entry, RangeEntry):
            if entry.parameter not in parameters:
                raise unknown_parameter(entry, entry.parameter, host)
            try:
                parameters[entry.parameter] = redeclared(parameters[entry.parameter], entry.fields)
            except CtrlkitError as error:
                raise entry.error(f"{entry.parameter}: {error}") from None
    return parameters
