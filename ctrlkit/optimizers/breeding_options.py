"""The options that the compiled evolutionary algorithms share, and the parameters that follow from them."""

from collections.abc import Mapping
from typing import Any

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Integer, Parameter, Real, Role
from ctrlkit.operators.kinds import Crossover, Encoding, Mutation, Selection
from ctrlkit.optimizers.options import one_of, real, spelling, whole

# A float holds no more of a variable than this.
_MOST_BITS = 52
_BITS = 22
_CROSSOVER_ETA, _MUTATION_ETA = 15.0, 20.0
_SBX = (Crossover.SBX, Crossover.SBX_UNBOUNDED)

BREEDING = {
    "population": whole(50, "Members of the population"),
    "encoding": one_of(Encoding, "real", "How a genome stands for a point"),
    "bits": whole(None, f"Bits a variable in a bit encoding; {_BITS} by default"),
    "selection": one_of(Selection, "tournament", "How parents are picked"),
    "crossover": one_of(Crossover, None, "By default sbx for reals and one-point for bits"),
    "mutation": one_of(Mutation, None, "By default polynomial for reals and flip for bits"),
    "cxpb": real(0.9, "Chance that a child is crossed", 0, 1),
    "mutpb": real(1.0, "Chance that a child is mutated", 0, 1),
    "indpb": real(None, "Chance that a gene of such a child mutates; by default one gene a genome", 0, 1),
    "crossover_eta": real(None, f"SBX's η; higher keeps children nearer; {_CROSSOVER_ETA:g} by default", 0),
    "mutation_eta": real(None, f"Polynomial mutation's η; {_MUTATION_ETA:g} by default", 0),
    "tournsize": whole(2, "Entrants of a tournament"),
}
ELITES = {"elites": whole(1, "Best parents that outlive a generation")}
# Table 2 of Segredo et al., and what their implementation adds to it.
SEGREDO = {
    "population": 5,
    "crossover": "sbx-unbounded",
    "mutation": "uniform",
    "cxpb": 1.0,
    "crossover_eta": 5.0,
}


def settle(chosen: dict[str, Any], given: Mapping[str, Any], variables: int) -> None:
    """Fill in the options that depend on others, and refuse given ones that do not fit."""
    encoding = chosen["encoding"]
    reals = encoding is Encoding.REAL
    fitting: dict[str, list[Any]] = {
        "crossover": list(Crossover) if reals else [Crossover.ONE_POINT, Crossover.UNIFORM],
        "mutation": [Mutation.POLYNOMIAL, Mutation.UNIFORM] if reals else [Mutation.FLIP],
    }
    for name, kinds in fitting.items():
        if not any(chosen[name] is kind for kind in kinds):
            if given.get(name) is not None:
                raise CtrlkitError(
                    f"The {name} {given[name]!r} does not fit the encoding {spelling(encoding)!r}. "
                    f"Choose from: {', '.join(map(spelling, kinds))}."
                )
            chosen[name] = kinds[0]
    for name, applies, default, where in (
        ("bits", not reals, _BITS, "the encodings binary and gray"),
        (
            "crossover_eta",
            chosen["crossover"] in _SBX,
            _CROSSOVER_ETA,
            "the crossovers sbx and sbx-unbounded",
        ),
        ("mutation_eta", chosen["mutation"] is Mutation.POLYNOMIAL, _MUTATION_ETA, "the mutation polynomial"),
    ):
        if not applies and given.get(name) is not None:
            raise CtrlkitError(
                f"The option {name} would have no effect: it belongs to {where}. Leave it out."
            )
        chosen[name] = (default if chosen[name] is None else chosen[name]) if applies else None
    if not reals and chosen["bits"] > _MOST_BITS:
        raise CtrlkitError(f"bits must be at most {_MOST_BITS}, not {chosen['bits']}.")
    if chosen.get("elites", 0) >= max(chosen["population"], 2):
        raise CtrlkitError(
            f"elites must be below the population, {chosen['population']}, to leave room for children."
        )
    if chosen["indpb"] is None:
        chosen["indpb"] = 1 / genes(chosen, variables)


def genes(chosen: Mapping[str, Any], variables: int) -> int:
    """Return a genome's length."""
    return variables * int(chosen["bits"] or 1)


def breeding_parameters(chosen: Mapping[str, Any], variables: int) -> dict[str, Parameter]:
    """Return the parameters of the chosen operators. Each range is widened to hold its starting value."""
    # Montero and Riff's two rates, on bits, are crossover's a child and mutation's a bit.
    on_bits = chosen["encoding"] is not Encoding.REAL
    indpb, tournsize = chosen["indpb"], chosen["tournsize"]
    least_indpb = min(1 / genes(chosen, variables), 0.5, indpb)
    parameters: dict[str, Parameter] = {
        "cxpb": Real(0, 1, chosen["cxpb"], role="rate"),
        "mutpb": Real(0, 1, chosen["mutpb"], role=None if on_bits else "rate"),
        "indpb": Real(least_indpb, 1, indpb, log=indpb > 0, role="rate" if on_bits else "strength"),
    }
    roles: dict[str, Role | None] = {"crossover_eta": None, "mutation_eta": "strength"}
    for name, role in roles.items():
        if (eta := chosen[name]) is not None:
            parameters[name] = Real(min(1, eta), max(200, eta), eta, log=eta > 0, role=role)
    largest = max(min(chosen["population"], 20), tournsize, 2)
    parameters["tournsize"] = Integer(1, largest, tournsize, role="pressure")
    return parameters
