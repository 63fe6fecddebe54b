"""Tells what an operator does from its names, and an individual from any other object."""

import re
from functools import partial
from typing import Any

from deap import base

from ctrlkit.adapters.deap.knobs import Kind

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# The first word that tells decides: `select_mates` selects, and `mutate_selected` mutates.
_TELLING: dict[Kind | None, re.Pattern[str]] = {
    None: re.compile(r"expr|attr|init|gen|generate|print|log|plot|validation|validate|val"),
    "crossover": re.compile(r"cx\w*|mate|mating|cross|\w*crossover\w*|xover|recombin\w+|cruza\w*|croise\w*"),
    "mutation": re.compile(r"mut(?!able|ex|ual|e$|ed$)\w*"),
    "selection": re.compile(r"sel|selec\w+|tournament|roulette"),
    "evaluation": re.compile(r"eval\w*|fitness"),
}


def kind_of_name(name: str) -> Kind | None:
    """Return what a function or an alias does, going by the words of its name."""
    words = [word.lower() for word in _WORDS.findall(name)]
    if words[-1:] == ["validate"] or "val" in words:
        return None
    for word in words:
        for kind, pattern in _TELLING.items():
            if pattern.fullmatch(word):
                return kind
    return None


def core_of(function: Any) -> Any:
    """Return the function under any partials and decorators that keep a reference to it."""
    for _ in range(16):
        inner = function.func if isinstance(function, partial) else getattr(function, "__wrapped__", None)
        if inner is None:
            break
        function = inner
    return function


def is_stock(function: Any) -> bool:
    """Return whether a function is one of DEAP's."""
    return str(getattr(function, "__module__", "")).startswith(("deap.tools", "deap.gp"))


def kind_of_alias(alias: str, function: Any) -> Kind | None:
    """Return what a toolbox's entry does: by DEAP's function if it is one, else by either name."""
    core = core_of(function)
    by_function = kind_of_name(str(getattr(core, "__name__", "")))
    if is_stock(core):
        return by_function
    return kind_of_name(alias) or by_function


def is_individual(thing: Any) -> bool:
    """Return whether something has a DEAP fitness."""
    return isinstance(getattr(thing, "fitness", None), base.Fitness)


def individuals_among(things: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return those of a call's arguments that are individuals, which is mostly all."""
    for thing in things:
        if not isinstance(getattr(thing, "fitness", None), base.Fitness):
            return tuple(filter(is_individual, things))
    return things


def is_population(thing: Any) -> bool:
    """Return whether something is a list of individuals, going by its ends."""
    return (
        isinstance(thing, list | tuple)
        and len(thing) > 0
        and is_individual(thing[0])
        and is_individual(thing[-1])
        and not is_individual(thing)
    )
