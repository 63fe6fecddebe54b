"""`RateShift`: crossover gives way to mutation once it makes nothing new."""

from collections.abc import Mapping

import numpy as np

from ctrlkit.controllers.options import parameter_names
from ctrlkit.core.checks import number
from ctrlkit.core.controller import Controller, Values, title
from ctrlkit.core.credit import Credit
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Parameter, Real, label
from ctrlkit.core.state import SearchState

_WEIGHT = 0.7
_CONVERGENCE_POWER = 12
# The share of wasted crossovers is measured anew once there are this many.
_EVIDENCE = 3


class RateShift(Controller):
    """Lowers the crossover rate and raises the mutation rate, so that just as many children are varied.

    A script that evaluates only its varied children therefore uses the evaluations that it would have.
    The share of crossover that gives way is 0.7 × (waste + (1 − diversity)¹²), and at most 1 − `keep`.
    Waste is the share of children made by crossover alone that have a parent's very fitness; without
    credit, it is the population's `duplicates` × (1 − diversity)².

    With `exclusive`, a child is crossed or mutated but never both, as in DEAP's `varOr`.
    """

    drives = (Real,)

    def __init__(self, *parameters: str, exclusive: bool = False, keep: float = 0.25) -> None:
        self.parameters = parameter_names(*(parameters or ("cxpb", "mutpb")))
        if len(self.parameters) != 2:
            raise CtrlkitError("RateShift takes two parameters: the crossover rate, then the mutation rate.")
        if not isinstance(exclusive, bool):
            raise CtrlkitError(f"exclusive must be true or false, not {exclusive!r}.")
        self.exclusive = exclusive
        self.keep = number("keep", keep, 0, 1)

    def start(self, parameters: Mapping[str, Parameter], rng: np.random.Generator) -> None:
        self._crossover, self._mutation = (parameters[name] for name in self.parameters)
        self._first = self._furthest = (self._crossover.initial, self._mutation.initial)
        if not all(0 <= rate <= 1 for rate in self._first):
            raise CtrlkitError(f"{title(self)} takes two chances, which start within 0..1.")
        self._waste: float | None = None
        self._crossed = self._wasted = 0

    def credit(self, outcome: Credit) -> None:
        crossed = outcome.applied(self.parameters[0]) & ~outcome.applied(self.parameters[1])
        alike = outcome.parent == outcome.child[:, np.newaxis]
        repeats = (alike.all(axis=2) if alike.ndim > 2 else alike).any(axis=1)
        self._crossed += int(np.count_nonzero(crossed))
        self._wasted += int(np.count_nonzero(crossed & repeats))

    def update(self, state: SearchState, values: Values) -> Values:
        if self._crossed >= _EVIDENCE:
            self._waste = self._wasted / self._crossed
            self._crossed = self._wasted = 0
        converged = max(1 - state.diversity, 0)
        waste = state.duplicates * converged**2 if self._waste is None else self._waste
        shift = min(_WEIGHT * (waste + converged**_CONVERGENCE_POWER), 1) * (1 - self.keep)
        rates = self._rates(self._first[0] * (1 - shift))
        self._furthest = min(self._furthest, rates)
        return dict(zip(self.parameters, rates, strict=True))

    def report(self) -> list[str]:
        if self._furthest[0] > 0.95 * self._first[0] or self._furthest == self._first:
            return []
        moves = (
            f"{name} from {label(first)} to {last:.2g}"
            for name, first, last in zip(self.parameters, self._first, self._furthest, strict=True)
            if abs(last - first) > 0.005
        )
        return [
            f"As crossover stopped making anything new, it gave way to mutation: at most, {' and '.join(moves)}."
        ]

    def _rates(self, crossover: float) -> tuple[float, float]:
        """Return the two rates nearest to a crossover rate that lie in their ranges and vary as many children."""
        first_crossover, first_mutation = self._first
        crossover = self._crossover.clip(crossover)
        wanted = self._making_up(crossover, first_crossover, first_mutation)
        mutation = self._mutation.clip(wanted)
        if mutation != wanted:
            crossover = self._making_up(mutation, first_mutation, first_crossover)
        return crossover, mutation

    def _making_up(self, rate: float, first: float, other: float) -> float:
        """Return the other rate that makes up for one going from `first` to `rate`."""
        if self.exclusive:
            return other + (first - rate)
        return other if rate >= 1 or rate == first else 1 - (1 - first) * (1 - other) / (1 - rate)
