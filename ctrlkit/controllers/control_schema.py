"""Makes the JSON Schema of control files, from the controllers' own signatures."""

import inspect
import json
from typing import Any

from ctrlkit.controllers import hyper_heuristic, schedule, self_adaptive, success_history
from ctrlkit.controllers.building import NESTING, arguments_of
from ctrlkit.controllers.catalogue import CONTROLLERS
from ctrlkit.controllers.control_file import ControlFile, Range
from ctrlkit.core import registry

Schema = dict[str, Any]

_CONTROLLER: Schema = {"$ref": "#/$defs/controller"}
_TEXT: Schema = {"type": "string"}
_NAMES: Schema = {"type": ["string", "array"], "items": _TEXT}
_COUNT: Schema = {"type": "integer", "minimum": 1}
# An option that is not listed here is a number.
_FLAG: Schema = {"type": "boolean"}
_OPTIONS: dict[str, Schema] = {
    **dict.fromkeys(("parameter", "rules", "condition"), _TEXT),
    **dict.fromkeys(("epoch", "history", "window", "memory", "generations", "n"), _COUNT),
    **dict.fromkeys(NESTING, _CONTROLLER),
    "parameters": _NAMES,
    "controllers": {"type": "array", "items": _CONTROLLER, "minItems": 1},
    "phases": {"type": "object", "additionalProperties": {"anyOf": [_CONTROLLER, {"type": "null"}]}},
    "values": {"type": ["integer", "array", "object"]},
    "configurations": {"type": "array", "items": {"type": "object"}, "minItems": 1},
    **dict.fromkeys(("relative", "exclusive"), _FLAG),
    "selection": {"enum": hyper_heuristic.SELECTIONS},
    "scope": {"enum": self_adaptive.SCOPES},
    "shape": {"enum": schedule.SHAPES},
    "distribution": {"enum": success_history.DISTRIBUTIONS},
}


def json_schema() -> str:
    """Return the text of rules/control.schema.json."""
    preset = {
        "description": "A preset, such as {use: auto}",
        "type": "object",
        "properties": {
            "use": {**_TEXT, "not": {"enum": list(CONTROLLERS)}},
            "parameter": _NAMES,
            "parameters": _NAMES,
        },
        "required": ["use"],
        "additionalProperties": False,
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Control file",
        "description": ControlFile.__doc__,
        "type": "object",
        "properties": {
            "version": {"const": 1},
            "parameters": {"type": "object", "additionalProperties": Range.model_json_schema()},
            "controllers": {"type": "array", "items": {"anyOf": [_CONTROLLER, preset, _TEXT]}},
        },
        "additionalProperties": False,
        "$defs": {"controller": {"oneOf": [_entry(name) for name in CONTROLLERS]}},
    }
    return json.dumps(schema, indent=2) + "\n"


def _entry(use: str) -> Schema:
    factory = registry.find("controller", use)
    properties: Schema = {"use": {"const": use}}
    required = ["use"]
    for name, argument in arguments_of(factory).items():
        properties[name] = _OPTIONS.get(name, {"type": "number"})
        if name == "parameters":
            properties["parameter"] = _NAMES
        elif argument.default is argument.empty:
            required.append(name)
        elif argument.default is not None:
            properties[name] = {**properties[name], "default": argument.default}
    return {
        "description": (inspect.getdoc(factory) or "").partition("\n")[0],
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": False,
    }


if __name__ == "__main__":
    print(json_schema(), end="")
