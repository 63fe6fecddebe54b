"""Makes operators of the options that a control file lists for `mate` or `mutate`."""

import inspect
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from deap import gp, tools

from ctrlkit.adapters.deap.keywords import Named, slots_of
from ctrlkit.adapters.deap.operators import Operator
from ctrlkit.adapters.deap.recognition import core_of, kind_of_alias, kind_of_name
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.parameters import label


def stand_in(toolbox: Any, alias: Any, option: Any, individual: Any) -> tuple[Operator, Named] | None:
    """Return the operator for an option, and the keywords that it takes over from the script's own.

    None stands for the script's own operator. Any other gets the alias's decorators, so that limits
    such as `gp.staticLimit` hold for every option.
    """
    own: Operator = alias.operator
    keywords = dict(option) if isinstance(option, Mapping) else {"use": option}
    name = str(keywords.pop("use", ""))
    if name == own.title and not keywords:
        return None
    function = _find(name, toolbox, own, isinstance(individual, gp.PrimitiveTree))
    if isinstance(function, partial):
        keywords = function.keywords | keywords
        function = function.func
    slots = slots_of(function)
    inherited = {key: value for key, value in alias.keywords.items() if key in slots and key not in keywords}
    individuals = [individual] * (2 if own.kind == "crossover" else 1)
    try:
        inspect.signature(function).bind(*individuals, **inherited, **keywords)
    except TypeError as error:
        raise CtrlkitError(
            f"{label(option)} cannot stand in for {own.name}: {error}. "
            f"Give keywords as {{use: {name}, keyword: value}}."
        ) from None
    if not alias.decorators and hasattr(own.function, "__wrapped__") and own.keywords.stock:
        raise CtrlkitError(
            f"{own.name} has decorators that its options would lose. Decorate it while under control."
        )
    for decorator in alias.decorators:
        function = decorator(function)
    operator = Operator(own.name, own.kind, function, own.place)
    operator.pinned = keywords
    return operator, inherited


def _find(name: str, toolbox: Any, own: Operator, trees: bool) -> Any:
    spaces: Sequence[Mapping[str, Any]] = [
        vars(toolbox),
        *map(vars, (gp, tools) if trees else (tools,)),
        getattr(core_of(own.function), "__globals__", {}),
        vars(sys.modules["__main__"]),
    ]
    for space in spaces:
        function = space.get(name)
        if not (inspect.isfunction(function) or isinstance(function, partial)):
            continue
        # A file may name DEAP's operators and the script's own functions, but no other library's.
        is_own = space is spaces[0] or getattr(function, "__module__", None) == "__main__"
        if kind_of_alias(name, function) == own.kind or (is_own and kind_of_alias(name, function) is None):
            return function
    known = [
        key for space in spaces for key in space if kind_of_name(key) == own.kind and callable(space[key])
    ]
    raise CtrlkitError(
        f"Unknown {own.kind} operator {name!r} among the options of {own.name}. {suggestion(name, known)}"
    )
