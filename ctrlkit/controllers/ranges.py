"""Applies one of a control file's `parameters:` to the host's parameter."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ctrlkit.controllers.options import matching
from ctrlkit.core.checks import is_number
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Choice, Integer, Numeric, Parameter, Real, label


def redeclared(parameter: Parameter, fields: Mapping[str, Any]) -> Parameter:
    """Return the parameter with the given fields changed, and its starting value moved into the new range."""
    if "options" in fields or (isinstance(parameter, Choice) and fields.keys() <= {"init"}):
        return _choice(parameter, fields)
    if isinstance(parameter, Choice):
        parameter = _numeric(parameter, fields)
    changed = replace(parameter, **{**fields, "init": fields.get("init")})
    if "init" in fields or parameter.init is None:
        return changed
    return replace(changed, init=changed.clip(parameter.init))


def _choice(parameter: Parameter, fields: Mapping[str, Any]) -> Choice:
    known = parameter.options if isinstance(parameter, Choice) else ()
    options = [matching(known, option) for option in fields.get("options", known)]
    if isinstance(parameter, Numeric):
        options = [_number_for(parameter, option) for option in options]
    if "init" in fields:
        return Choice(options, init=matching(options, fields["init"]))
    if isinstance(parameter, Numeric):
        return Choice(options, init=min(options, key=lambda option: abs(option - parameter.initial)))
    if list(map(label, options)) == list(map(label, known)) and not any(map(is_number, options)):
        return parameter
    kept = [option for option in options if option is parameter.initial or option == parameter.initial]
    return Choice(options, init=kept[0] if kept else None)


def _number_for(parameter: Numeric, option: Any) -> float:
    whole = isinstance(parameter, Integer)
    if not is_number(option) or (whole and not float(option).is_integer()):
        raise CtrlkitError(
            f"This parameter takes {'whole ' * whole}numbers, so {label(option)} is no option."
        )
    return int(option) if whole else float(option)


def _numeric(parameter: Choice, fields: Mapping[str, Any]) -> Real | Integer:
    if not all(map(is_number, parameter.options)):
        raise CtrlkitError(
            f"This parameter is one of {', '.join(map(label, parameter.options))}. Give options."
        )
    if not {"low", "high"} <= fields.keys():
        raise CtrlkitError("This parameter is a Choice. Give both low and high to make it a range.")
    kind = Integer if all(isinstance(option, int) for option in parameter.options) else Real
    declared = kind(fields["low"], fields["high"])
    return replace(declared, init=declared.clip(parameter.initial))
