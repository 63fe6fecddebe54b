"""Builds the controllers that a file lists. An entry's keys are the arguments of what `use:` names."""

import inspect
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ctrlkit.controllers.catalogue import CONTROLLERS
from ctrlkit.controllers.entries import ControllerEntry, Entry, named_entry, spec_names, split_spec
from ctrlkit.controllers.options import parameter_names
from ctrlkit.core import registry
from ctrlkit.core.controller import Controller, title
from ctrlkit.core.errors import CtrlkitError, suggestion, unknown
from ctrlkit.core.seat import check_controller
from ctrlkit.core.text_file import FileError, read_text
from ctrlkit.core.yaml_file import Document
from ctrlkit.core.yaml_model import Place
from ctrlkit.fuzzy.loading import load_rules, shipped_rules
from ctrlkit.fuzzy.system import RuleSystem

# The arguments that hold one controller. `controllers` holds a list of them, and `phases` a mapping.
NESTING = ("controller", "then", "otherwise")
_EXAMPLE = "{use: fuzzy, parameter: mutpb}"


class _ReportedError(Exception):
    """Abandons an entry whose mistake the document already holds."""


def arguments_of(factory: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the keys that an entry may have besides `use`."""
    listed = inspect.signature(factory).parameters
    return {name: argument for name, argument in listed.items() if argument.kind is not argument.VAR_KEYWORD}


class Builder:
    """Reads lists of controllers, and leaves their mistakes with the document."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def entries(self, place: Place) -> list[Entry]:
        """Return the entries of the list at a place: controllers, and presets too."""
        listed = enumerate(self._document.data(place))
        entries = [self._attempt(self._entry, (*place, position), data) for position, data in listed]
        return [entry for entry in entries if entry is not None]

    def _attempt(self, read: Callable[[Place, Any], Any], place: Place, data: Any) -> Any:
        try:
            return read(place, data)
        except _ReportedError:
            return None
        except FileError as error:
            if all(remark.source == self._document.source for remark in error.remarks):
                raise
            self._document.report(place, str(error))
        except CtrlkitError as error:
            self._document.report(_blamed(place, data, str(error)), str(error))
        return None

    def _entry(self, place: Place, data: Any) -> Entry:
        if isinstance(data, str):
            name, names = split_spec(data)
        elif _is_controller(name := self._use(place, data)) or name.lower() not in spec_names():
            controller = self._controller(place, data)
            where = self._document.remark((*place, "parameter", "parameters"), "")
            return ControllerEntry(
                title(controller), controller.parameters, controller=controller, where=where
            )
        else:
            given = self._keys(place, data, ["parameter", "parameters"])
            listed = [each for key in given for each in _as_list(data[given[key]])]
            names = parameter_names(*listed) if given else ()
        entry = named_entry(name, name, names)
        if entry is None:
            hint = (
                f"Write it as {{use: {name}, ...}}."
                if _is_controller(name)
                else suggestion(name, spec_names())
            )
            raise CtrlkitError(f"Unknown preset {name!r}. {hint}")
        return entry.placed(self._document.remark(place, ""))

    def _use(self, place: Place, data: Any) -> str:
        if not isinstance(data, dict):
            raise CtrlkitError(f"Expected a controller, such as {_EXAMPLE}.")
        use = next((value for key, value in data.items() if key.casefold() == "use"), None)
        if not isinstance(use, str):
            self._document.report(place, f"Say which controller this is with 'use', as in {_EXAMPLE}.")
            raise _ReportedError
        return use.strip()

    def _controller(self, place: Place, data: Any) -> Controller:
        use = self._use(place, data)
        if not _is_controller(use):
            message = str(unknown("controller", use, registry.names("controller")))
            if use.lower() in spec_names():
                message = f"{use!r} is a preset, and a combinator takes controllers, such as {_EXAMPLE}."
            self._document.report((*place, "use"), message)
            raise _ReportedError
        factory = registry.find("controller", use.lower() if use.lower() in CONTROLLERS else use)
        arguments = arguments_of(factory)
        many = next((name for name, each in arguments.items() if each.kind is each.VAR_POSITIONAL), None)
        keys = self._keys(place, data, [*arguments, *["parameter"] * (many == "parameters")])
        values = {name: self._attempt(self._value, (*place, key), data[key]) for name, key in keys.items()}
        if any(values[name] is None and data[key] is not None for name, key in keys.items()):
            raise _ReportedError
        for name, argument in arguments.items():
            if argument.default is argument.empty and name != many and name not in values:
                self._document.report(place, f"{use} needs the key {name!r}. Add it.")
                raise _ReportedError
        spread = [name for name in values if name == many or name not in arguments]
        listed = [each for name in spread for each in _as_list(values.pop(name))]
        controller: Controller = factory(*listed, **values)
        check_controller(controller)
        return controller

    def _keys(self, place: Place, data: dict[str, Any], known: list[str]) -> dict[str, str]:
        """Return the key that gives each argument. Keys ignore letter case."""
        spelled = {name.casefold(): name for name in ["use", *known]}
        keys: dict[str, str] = {}
        for key in data:
            if key.casefold() in spelled:
                keys[spelled.pop(key.casefold())] = key
                continue
            hint = "Put a space after the colon." if ":" in key else suggestion(key, known)
            self._document.report((*place, key), f"Unknown option {key!r}. {hint}", at_key=True)
        if len(keys) < len(data):
            raise _ReportedError
        del keys["use"]
        return keys

    def _value(self, place: Place, data: Any) -> Any:
        name = str(place[-1]).casefold()
        if data is None:
            return None
        if name in NESTING:
            return self._controller(place, data)
        if name == "controllers":
            if not isinstance(data, list):
                raise CtrlkitError(f"Expected a list of controllers, such as [{_EXAMPLE}].")
            return list(self._parts(place, dict(enumerate(data))).values())
        if name == "phases" and isinstance(data, dict):
            return _by_progress(
                data | self._parts(place, {key: each for key, each in data.items() if each is not None})
            )
        if name == "values" and isinstance(data, dict):
            return _by_progress(data)
        return self._rules(data) if name == "rules" and isinstance(data, str) else data

    def _parts(self, place: Place, listed: dict[Any, Any]) -> dict[Any, Controller]:
        parts = {key: self._attempt(self._controller, (*place, key), data) for key, data in listed.items()}
        if None in parts.values():
            raise _ReportedError
        return parts

    def _rules(self, name: str) -> RuleSystem:
        """A path starts at the file that gives it, so that the two can be moved together."""
        if name.lower() in shipped_rules():
            return load_rules(name)
        folder = self._document.path.parent if self._document.path else Path()
        path = folder / os.path.expanduser(name)  # noqa: PTH111 (Path's raises for an unknown user)
        if not os.path.lexists(path):
            beside = [file.name for file in folder.glob("*.y*ml") if file != self._document.path]
            raise CtrlkitError(
                f"There is no rule file {name!r}. {suggestion(name, [*shipped_rules(), *beside])}"
            )
        return load_rules(Document(read_text(path), name, path.absolute()))


def _is_controller(name: str) -> bool:
    return name.lower() in CONTROLLERS or name in registry.names("controller")


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _by_progress(data: dict[str, Any]) -> dict[float, Any]:
    """A file's keys are text."""
    converted: dict[float, Any] = {}
    for key, value in data.items():
        try:
            progress = float(key)
        except ValueError:
            raise CtrlkitError(f"The key {key!r} must be a share of the budget, such as 0.5.") from None
        if progress in converted:
            raise CtrlkitError(f"The share {progress:g} is given twice. Keep one.")
        converted[progress] = value
    return converted


def _blamed(place: Place, data: Any, message: str) -> Place:
    """Return the place of the option that a message begins with, or else of the entry."""
    opening = re.findall(r"\w+", message.casefold())[:4]
    keys = {key.casefold(): key for key in data} if isinstance(data, dict) else {}
    return next(((*place, keys[word]) for word in opening if word in keys and word != "use"), place)
