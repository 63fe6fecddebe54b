"""Checks of what a user's loop passes to `Control`."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.controller import Controller, title
from ctrlkit.core.errors import CtrlkitError, unknown
from ctrlkit.core.objectives import Floats
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.state import SIGNALS
from ctrlkit.core.trace import COLUMNS


def declared(parameters: Mapping[str, Parameter]) -> Mapping[str, Parameter]:
    """Return the parameters if they are a dict of ranges under usable names."""
    if not isinstance(parameters, Mapping):
        raise CtrlkitError("Control takes the parameters first, as a dict such as {'mutpb': Real(0, 1)}.")
    for name, parameter in parameters.items():
        if not isinstance(name, str) or name in COLUMNS:
            raise CtrlkitError(f"{name!r} cannot name a parameter. Use any text but {', '.join(COLUMNS)}.")
        if not isinstance(parameter, Parameter):
            raise CtrlkitError(
                f"The parameter {name!r} must be a Real, an Integer or a Choice, not {parameter!r}."
            )
    return parameters


def refuse_rivals(controllers: Sequence[Controller]) -> None:
    """Refuse two controllers that write one parameter."""
    writers: dict[str, Controller] = {}
    for controller in controllers:
        for name in controller.parameters:
            if (rival := writers.setdefault(name, controller)) is not controller:
                raise CtrlkitError(
                    f"{title(rival)} and {title(controller)} both write {name!r}. "
                    "Keep one, or combine them with chain, phases or when."
                )


def own_signals(signals: Mapping[str, float]) -> dict[str, float]:
    """Return the user's signals as floats."""
    if not isinstance(signals, Mapping):
        raise CtrlkitError(f"signals must map names to numbers, not be {signals!r}.")
    if taken := [name for name in signals if name in SIGNALS or name in COLUMNS]:
        raise CtrlkitError(f"{taken[0]!r} is a built-in signal. Give yours another name.")
    try:
        return {name: float(value) for name, value in signals.items()}
    except (TypeError, ValueError):
        raise CtrlkitError(f"signals must map names to numbers, not be {signals!r}.") from None


def rows_of_parents(parents: Floats, children: Floats) -> Floats:
    """Return the parents' costs with a row for each child."""
    objectives = children.shape[1:]
    if len(parents) != len(children) or not parents.size or (objectives and parents.shape[2:] != objectives):
        raise CtrlkitError(
            f"parent has the shape {parents.shape} and child {children.shape}. "
            "Give one parent fitness for each child, or a row with one for each of its parents."
        )
    return parents.reshape(len(children), -1, *objectives)


def masks_of(applied: Mapping[str, Any], known: Collection[str], n: int) -> dict[str, NDArray[np.bool_]]:
    """Return which of `n` children each parameter touched."""
    if not isinstance(applied, Mapping):
        raise CtrlkitError("applied must be a dict from a parameter's name to the children that it touched.")
    masks = {}
    for name, touched in applied.items():
        if name not in known:
            raise unknown("parameter in applied=", name, known)
        mask = np.asarray(touched)
        if mask.shape != (n,) or (mask.dtype != bool and not np.isin(mask, (0, 1)).all()):
            raise CtrlkitError(f"applied[{name!r}] must hold True or False for each of {n} children.")
        masks[name] = mask.astype(bool, copy=False)
    return masks
