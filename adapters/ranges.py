"""The ranges and roles of the hosts' parameters. Those that DEAP also has get the same as in a script."""

from collections.abc import Mapping

from ctrlkit.adapters.deap.knobs import RATES, Kind, Sizes, keyword_parameter, rate
from ctrlkit.core.host import Host
from ctrlkit.core.parameters import Parameter, Real

_KEYWORDS: dict[str, tuple[Kind, str]] = {
    "crossover_eta": ("crossover", "eta"),
    "indpb": ("mutation", "indpb"),
    "mutation_eta": ("mutation", "eta"),
    "sigma": ("mutation", "sigma"),
    "tournsize": ("selection", "tournsize"),
}


def genetic_parameters(values: Mapping[str, float], members: int, genes: int) -> dict[str, Parameter]:
    """Return a genetic algorithm's parameters, each starting at the host's own value."""
    sizes = Sizes(members, genes)
    found = {
        name: rate(value)
        if name in RATES.values()
        else keyword_parameter(*_KEYWORDS[name], value, sizes, True)
        for name, value in values.items()
    }
    return {name: parameter for name, parameter in found.items() if parameter is not None}


def differential_host(name: str, weight: float, chance: float) -> Host:
    """Return a differential evolution that starts at `F = weight` and `CR = chance`."""
    parameters = {
        "F": Real(min(0, weight), max(1, weight), weight),
        "CR": Real(0, 1, min(max(chance, 0), 1)),
    }
    return Host(parameters, main="F", presets=dict.fromkeys(parameters, "success-history"), name=name)
