"""`Control`: holds the parameters' values, and lets controllers rewrite them as the search is observed."""

import copy
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from ctrlkit.core.arguments import declared, masks_of, own_signals, refuse_rivals, rows_of_parents
from ctrlkit.core.checks import count
from ctrlkit.core.controller import Controller, Need, title, walk
from ctrlkit.core.credit import Credit
from ctrlkit.core.diversity import Diversity
from ctrlkit.core.errors import CtrlkitError, unknown
from ctrlkit.core.genomes import Genomes
from ctrlkit.core.host import Host, Plan, resolve
from ctrlkit.core.noise import Noise
from ctrlkit.core.objectives import Floats, Objectives
from ctrlkit.core.parameters import Choice, Parameter
from ctrlkit.core.seat import Columns, Seat
from ctrlkit.core.state import SearchState, Snapshot
from ctrlkit.core.trace import Trace
from ctrlkit.core.trials import Trials, amended, checked

# Generations that a controller waits for credit or trials before it says that none come.
_PATIENCE = 3
_REMEDIES: dict[Need, str] = {
    "budget": "a budget. Give the run's length in generations or evaluations",
    "credit": "credit for single children. Call draw() and credit() in each generation",
    "trials": "the survivors' trials. Pass trials= to observe()",
}


class Control:
    """Parameters under control, for a loop of one's own.

    Read `control[name]` when breeding, and call `observe` once a generation. A controller is an object
    or a SPEC string such as `"fuzzy-a:mutpb"`. The budget, in generations or evaluations, is optional.
    """

    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        *controllers: Controller | str,
        generations: int | None = None,
        evaluations: int | None = None,
        maximize: bool | Sequence[bool] = False,
        seed: int | np.random.SeedSequence | None = None,
    ) -> None:
        self._generation_budget = None if generations is None else count("generations", generations)
        self._evaluation_budget = None if evaluations is None else count("evaluations", evaluations)
        self._objectives = Objectives(maximize)
        if seed is not None and not isinstance(seed, np.random.SeedSequence):
            seed = count("seed", seed, least=0)
        # The spawn key keeps these numbers apart from those of a host with the same seed.
        self._rng = np.random.default_rng(copy.deepcopy(seed)).spawn(1)[0]
        self._meters = (Diversity(), Noise())
        self._generation = -1
        self._evaluations = self._improved_at = self._credited = self._successes = 0
        self._best = math.inf
        self._received: set[Need] = set()
        self._drawn: list[Columns] = []
        self._values: dict[str, Any] = {}
        self.trace = Trace()
        """A row for each observed generation."""
        self._adopt(resolve(controllers, Host(declared(parameters))))

    def __getitem__(self, name: str) -> Any:
        try:
            return self._values[name]
        except KeyError:
            raise unknown("parameter", name, self._values) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    @property
    def values(self) -> dict[str, Any]:
        """A copy of every parameter's present value."""
        return dict(self._values)

    def observe(
        self,
        fitness: Any,
        genomes: Any = None,
        evaluations: int | None = None,
        trials: Trials | None = None,
        signals: Mapping[str, float] | None = None,
    ) -> None:
        """Report a generation's survivors, and let the controllers act. The first call is generation 0.

        `evaluations` is the running total; without it, the total grows by `len(fitness)`.
        """
        costs = self._objectives.population(fitness)
        if not len(costs):
            raise CtrlkitError("observe() needs the fitness of at least one member.")
        if genomes is not None and not hasattr(genomes, "__len__"):
            raise CtrlkitError(f"genomes must be a list or an array, not a {type(genomes).__name__}.")
        if trials is not None:
            checked(trials, len(costs), "observe(trials=)")
        now = self._advance(costs, genomes, evaluations, {} if signals is None else own_signals(signals))
        self.trace.append(now.generation, now.evaluations, self._objectives.reported(now.best), self._used())
        state = SearchState(now)
        if now.generation == 0:
            # The first population is the yardstick, and the user may change it in place later.
            _ = state.diversity
        if trials is not None:
            self._received.add("trials")
            for seat in self._seats:
                seat.controller.survivors(trials, state)
        if self._awaited and now.generation >= self._deadline:
            self._insist()
        values = MappingProxyType(self._values)
        for seat in self._seats:
            if changes := seat.update(state, values):
                # Trials keep the dict that they were drawn with, so it is replaced and never edited.
                self._values = self._values | changes

    def draw(self, n: int, inherit: Trials | Sequence[Trials] | None = None) -> Trials:
        """Return a set of values for each of `n` children. `inherit` is their parents' trials, or a pair."""
        if type(n) is not int or n < 0:
            n = count("draw(n)", n, least=0)
        parents: Sequence[Trials] = ()
        if inherit is not None:
            given = inherit if isinstance(inherit, tuple | list) else (inherit,)
            parents = [checked(trials, n, "draw(inherit=)") for trials in given]
        columns: Columns = {}
        for seat in self._drawing:
            columns |= seat.draw(n, MappingProxyType(self._values), parents)
        if columns and n:
            self._drawn.append(columns)
        return Trials(n, self._parameters, self._values, columns)

    def credit(
        self, trials: Trials, parent: Any, child: Any, applied: Mapping[str, Any] | None = None
    ) -> Trials:
        """Report how children did against their parents, and return the trials that they keep.

        `parent` has one fitness a child, or one for each of its parents. `applied` says which children
        each parameter touched; a parameter that it leaves out touched all.
        """
        self._received.add("credit")
        size = len(trials) if isinstance(trials, Trials) else None
        if size == 0:
            return trials
        children = self._objectives.population(child, "child")
        if size != len(children):
            checked(trials, len(children), "credit()")
        parents = self._objectives.costs(parent, "parent")
        if parents.shape != children.shape:
            parents = rows_of_parents(parents, children)
        masks = {} if applied is None else masks_of(applied, self._parameters, len(children))
        outcome = Credit(trials, parents, children, masks)
        self._credited += len(children)
        self._successes += outcome.successes
        for seat in self._seats:
            if kept := seat.credit(outcome):
                trials = amended(trials, kept)
        return trials

    def __repr__(self) -> str:
        return f"Control({self._values})"

    def _adopt(self, plan: Plan) -> None:
        """Put copies of a plan's controllers in charge."""
        parameters = dict(plan.parameters)
        # Options are the user's own objects, and stay so in the copies.
        options = {
            id(item): item
            for kind in parameters.values()
            if isinstance(kind, Choice)
            for item in kind.options
        }
        copies = [copy.deepcopy(controller, dict(options)) for controller in plan.controllers]
        seats = [
            Seat(one, parameters, rng) for one, rng in zip(copies, self._rng.spawn(len(copies)), strict=True)
        ]
        refuse_rivals(copies)
        self._awaited = [(need, one) for one in reversed(list(walk(copies))) for need in one.needs]
        if self._generation_budget or self._evaluation_budget:
            self._received.add("budget")
        self._insist(only="budget")
        self._deadline = max(self._generation, 0) + _PATIENCE
        self._parameters = parameters
        self._seats = seats
        self._drawing = [seat for seat in seats if type(seat.controller).draw is not Controller.draw]
        self._values = {name: parameter.initial for name, parameter in parameters.items()}
        for seat in seats:
            self._values |= seat.opening
        self.trace.declare(parameters)

    def _advance(
        self, costs: Floats, genomes: Any, evaluations: int | None, signals: dict[str, float]
    ) -> Snapshot:
        if evaluations is None:
            self._evaluations += len(costs)
        else:
            self._evaluations = count("evaluations, the running total,", evaluations, least=self._evaluations)
        self._generation += 1
        self._improve(self._objectives.score(costs), self._generation)
        generations, progress = self._generation_budget, None
        if generations is not None:
            progress = min(self._generation / generations, 1.0)
        if self._evaluation_budget is not None:
            progress = min(max(self._evaluations / self._evaluation_budget, progress or 0.0), 1.0)
            generations = generations or max(round(self._evaluation_budget / len(costs)), 1)
        return Snapshot(
            self._generation, self._evaluations, costs, self._best, self._improved_at, self._credited,
            self._successes, generations, progress, None if genomes is None else Genomes(genomes), signals,
            self._meters,
        )  # fmt: skip

    def _improve(self, score: float, generation: int) -> None:
        if score < self._best:
            self._best, self._improved_at = score, generation

    def _used(self) -> dict[str, Any]:
        """Return the values that bred the generation: where children had their own, the typical one."""
        if not self._drawn:
            return self._values
        used = dict(self._values)
        for name, parameter in self._parameters.items():
            if arrays := [columns[name] for columns in self._drawn if name in columns]:
                values = np.concatenate(arrays)
                if isinstance(parameter, Choice):
                    used[name] = parameter.options[Counter(map(parameter.index, values)).most_common(1)[0][0]]
                else:
                    used[name] = min(max(float(values.mean()), parameter.low), parameter.high)
        self._drawn = []
        return used

    def _insist(self, only: Need | None = None) -> None:
        for need, controller in self._awaited:
            if only in (None, need) and need not in self._received:
                raise CtrlkitError(f"{title(controller)} needs {_REMEDIES[need]}.")
        self._awaited = [entry for entry in self._awaited if entry[0] not in self._received]
