"""What a gate in a hand-written loop calls, to learn the threshold that it is to use."""

from collections.abc import Callable, Sequence
from typing import Any

from ctrlkit.adapters.deap import active, knobs
from ctrlkit.adapters.deap.recognition import is_individual, is_population
from ctrlkit.adapters.deap.search import Search
from ctrlkit.core.checks import is_number


def threshold(
    site: tuple[str, knobs.Kind, bool, str], script: Any, subjects: Callable[[], Sequence[Any]]
) -> Any:
    """Return the threshold for a gate (see `gates.Site`) at which the script has `script`."""
    session = active.session
    if session is None or (scene := session.scene).inside is not None or scene.batch:
        return script
    if type(script) is not float and not is_number(script):
        return script
    individuals = _individuals(subjects)
    search = None if individuals is None else session.loose(individuals)
    if search is None or individuals is None or (brood := search.brood) is None:
        return script
    place, _, below, link = site
    script_floor, floor = scene.thresholds if link == "cumulative" else (0.0, 0.0)
    rate = script if below and not script_floor else round(script - script_floor if below else 1 - script, 12)
    name = search.gates.get(place) or _name_gate(search, site, rate)
    scene.subjects = children = [search.child(individual) for individual in individuals]
    row = children[0].row if children else None
    if search.exclusive and name in knobs.RATES.values():
        rates = {key: search.panel.seen.get(key, 0.0) for key in knobs.RATES.values()}
        value = search.panel.fitted(rates | {name: rate}, brood, row)[name == "mutpb"]
    else:
        value = search.panel.value(name, rate, brood, row)
    for child in children:
        if child.gate == name:
            search.combine(exclusive=None)
        child.gate = name
    brood.consulted(name, value)
    brood.slots = max(brood.slots, brood.chances[name] * (1 if search.exclusive else len(children) or 1))
    scene.rate = name
    unchanged = value == rate and floor == script_floor
    used = script if unchanged else floor + value if below else 1 - value
    scene.thresholds = (script, used)
    return used


def _individuals(subjects: Callable[[], Sequence[Any]]) -> list[Any] | None:
    """Return those that a gate decides on: none if they cannot be told, and None if it decides on genes."""
    try:
        things = subjects()
    except Exception:
        return []
    individuals = [thing for thing in things if is_individual(thing)]
    if individuals or not things:
        return individuals
    return next((list(thing) for thing in things if is_population(thing)), None)


def _name_gate(search: Search, site: tuple[str, knobs.Kind, bool, str], rate: float) -> str:
    """A second gate of one kind, with another value, is `mutpb2` or `cxpb2`."""
    place, kind, _, link = site
    name, number = knobs.RATES[kind], 1
    while name in search.panel.knobs and (search.panel.knobs[name].value != rate or link != "free"):
        number += 1
        name = f"{knobs.RATES[kind]}{number}"
    search.panel.offer(name, rate, place, knobs.rate)
    search.gates[place] = name
    if link == "nested" or number > 1:
        search.combine(exclusive=None)
    elif link != "free":
        search.combine(exclusive=link == "cumulative")
    if link == "cumulative":
        search.accounts.shared_draws[name] = next(iter(search.gates.values()))
    return name
