"""`Evolution`: the compiled kernels as an optimizer. An algorithm is a subclass that picks its parts."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ctrlkit.core.errors import CtrlkitError, unknown
from ctrlkit.core.host_control import HostControl
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.trials import Trials
from ctrlkit.operators.kinds import Diversity, Encoding, Survival
from ctrlkit.optimizers.breeding_options import breeding_parameters, genes, settle
from ctrlkit.optimizers.optimizer import CompiledOptimizer
from ctrlkit.optimizers.pool import Recipe, Setting, new_pool, with_objectives
from ctrlkit.problems.landscape import Floats, Indices
from ctrlkit.problems.problem import Problem

_ROWS = {setting.name.lower(): setting.value for setting in Setting}


def _kernels() -> ModuleType:
    from ctrlkit.optimizers import generation

    return generation


class Evolution(CompiledOptimizer):
    """Select, cross, mutate, survive. It has the options of `breeding_options.BREEDING`."""

    survival: ClassVar[Survival]
    offers = ("credit", "trials")

    def __init__(
        self, problem: Problem, options: Mapping[str, Any] | None = None, seed: int | None = None
    ) -> None:
        if not isinstance(problem, Problem) or problem.bounds is None:
            raise CtrlkitError(
                f"{self.name} needs a problem with bounds: a (low, high) pair for each variable, "
                "such as bounds=[(-5, 5)] * 10."
            )
        self._given, self._variables = options or {}, len(problem.bounds)
        super().__init__(problem, options, seed)
        self._recipe = self.recipe()
        self._pool = new_pool(self._recipe, problem.bounds, int(self.rng.integers(2**64, dtype=np.uint64)))
        self._loaded: dict[str, Any] = {}
        self._asked = 0
        self._drawn: Trials | None = None

    def declare_parameters(self) -> dict[str, Parameter]:
        settle(self.chosen, self._given, self._variables)
        return breeding_parameters(self.chosen, self._variables)

    def recipe(self) -> Recipe:
        """Return the parts. Here, each generation has as many children as the population has members."""
        chosen = self.chosen
        return Recipe(
            encoding=chosen["encoding"].value,
            selection=chosen["selection"].value,
            crossover=chosen["crossover"].value,
            mutation=chosen["mutation"].value,
            survival=self.survival.value,
            diversity=Diversity.DCN.value,
            population=chosen["population"],
            children=chosen["population"],
            copies=0,
            genes=genes(chosen, self._variables),
            shift=0.0,
        )

    def ask(self) -> Floats:
        """Return the points to evaluate, a row each. Until `tell`, they stay the same."""
        if not self._asked:
            recipe, pool, first = self._recipe, self._pool, self.generation < 0
            self._load_values()
            (_kernels().populate if first else _kernels().pick_mates)(recipe, pool)
            if self.control is not None:
                self._draw(self.control)
            if not first:
                _kernels().breed(recipe, pool)
            self._asked = recipe.population if first else recipe.children
        return self._pool.points[: self._asked].copy()

    def tell(self, fitness: ArrayLike) -> None:
        costs = self._checked(fitness)
        self._pool.values[: len(costs)] = costs
        trials = self._drawn
        if self.control is not None and trials is not None and self.trials is not None:
            trials = self.trials + self._credit(self.control, trials, costs)
        _kernels().survive(self._recipe, self._pool)
        if trials is not None:
            self.trials = trials[self._pool.ranking[: self._recipe.population]]
        self._asked = 0

    def leap(self, generations: int) -> None:
        self._load_values()
        _kernels().evolve(self._recipe, self._pool, self.problem.landscape, generations)

    @property
    def population(self) -> Floats:
        """The members' points, a row each, best first."""
        genomes = self._pool.genomes[self._members]
        if self._recipe.encoding == Encoding.REAL:
            return genomes
        points = np.empty((len(genomes), self._variables))
        for genome, point in zip(genomes, points, strict=True):
            _kernels().decode(self._recipe.encoding, genome, self._pool.low, self._pool.high, point)
        return points

    @property
    def fitness(self) -> Floats:
        return self.problem.fitness(self._pool.costs[self._members])

    @property
    def genomes(self) -> Floats:
        return self._pool.genomes[self._members]

    @property
    def generation(self) -> int:
        return int(self._pool.generation[0])

    @property
    def improved_at(self) -> int:
        return int(self._pool.improved_at[0])

    @property
    def children(self) -> int:
        return self._recipe.children

    @property
    def _members(self) -> Indices:
        return self._pool.rows[: self._recipe.population if self.generation >= 0 else 0]

    def _load_values(self) -> None:
        if self.values == self._loaded:
            return
        for name, value in self.values.items():
            if name not in self.parameters:
                raise unknown("parameter", name, self.parameters)
            if name not in self._loaded or value != self._loaded[name]:
                # Kernels check nothing, and `values` is open to the user.
                self._pool.settings[_ROWS[name]] = self.options[name].read(name, value)
        self._loaded = dict(self.values)

    def _draw(self, control: HostControl) -> None:
        """Give each child its own settings. Parents keep theirs too, since survival reads their `th`."""
        size, parents = self._recipe.population, self.trials
        if parents is None:
            self._drawn = control.draw(size)
        else:
            own, other = self._pool.mates.T
            self._drawn = control.draw(len(own), inherit=(parents[own], parents[other]))
        for name in control.individual - {"tournsize"}:
            row = self._pool.settings[_ROWS[name]]
            row[:size] = (self._drawn if parents is None else parents)[name]
            if parents is not None:
                row[size:] = self._drawn[name]
            self._loaded.pop(name, None)

    def _credit(self, control: HostControl, drawn: Trials, costs: Floats) -> Trials:
        crossed, mutated, mates = self._pool.crossed.copy(), self._pool.mutated.copy(), self._pool.mates
        # A child that was not crossed has one parent.
        parents = self.fitness[np.where(crossed[:, None], mates, mates[:, :1])]
        touched = {
            "cxpb": crossed,
            "crossover_eta": crossed,
            "mutpb": mutated,
            "indpb": mutated,
            "mutation_eta": mutated,
        }
        applied = {name: mask for name, mask in touched.items() if name in self.parameters}
        return control.credit(drawn, parent=parents, child=self.problem.fitness(costs), applied=applied)

    def _checked(self, fitness: ArrayLike) -> Floats:
        if not self._asked:
            raise CtrlkitError("tell() came with no candidates waiting. Call ask() first.")
        costs = self.problem.costs(fitness)
        if costs.ndim == 2 and self.generation < 0 and costs.shape[1] > 1:
            self.check_objectives(costs.shape[1])
            self._pool = with_objectives(self._pool, costs.shape[1])
        if costs.shape != (self._asked, self._pool.costs.shape[1]):
            raise CtrlkitError(
                f"tell() needs {self._pool.costs.shape[1]} value(s) for each of {self._asked} candidates, "
                f"not the shape {costs.shape}."
            )
        return costs
