"""`Breeding`: runs a PyGAD GA's own crossover and mutation child by child, each with its own values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.adapters.lineage import Lineage
from ctrlkit.adapters.pygad_knobs import Knobs
from ctrlkit.core.host_control import HostControl
from ctrlkit.core.trials import Trials

_OF_CROSSOVER = ("cxpb", "crossover_eta")
_OF_MUTATION = ("indpb", "mutation_eta", "sigma")


class Breeding:
    """Stands in for a GA's `crossover` and `mutation`.

    PyGAD does not say which parents it crossed, so they are paired here, with the chances that it uses.
    """

    def __init__(self, ga: Any, control: HostControl, knobs: Knobs, rng: np.random.Generator) -> None:
        self._ga, self._control, self._knobs, self._rng = ga, control, knobs, rng
        self._lineage = Lineage(control)
        self._drawn: Trials | None = None
        self._applied: dict[str, NDArray[np.bool_]] = {}
        self._in_turn = ga.crossover_probability is None and "cxpb" not in control.controlled
        if ga.crossover_type is not None:
            self._crossover, ga.crossover = ga.crossover, self.cross
        if ga.mutation_type is not None:
            self._mutation, ga.mutation = ga.mutation, self.mutate

    def cross(self, parents: NDArray[Any], offspring_size: tuple[int, int]) -> NDArray[Any]:
        """Return the children of pairs of parents."""
        ga, (size, genes), mates = self._ga, offspring_size, len(parents)
        first = np.arange(size) % mates if self._in_turn else self._rng.integers(mates, size=size)
        step = 1 if self._in_turn else self._rng.integers(1, max(mates, 2), size=size)
        pairs = np.c_[first, (first + step) % mates]
        drawn = self._draw(np.asarray(ga.last_generation_parents_indices)[pairs])
        # Each parent is eligible with the chance `crossover_probability`, and it takes two.
        chances = drawn["cxpb"] if "cxpb" in self._control.controlled else ga.crossover_probability
        crossed = np.full(size, True) if chances is None else self._rng.binomial(mates, chances, size) > 1
        children = parents[first]
        probability = ga.crossover_probability
        for row in np.flatnonzero(crossed):
            self._set(row, _OF_CROSSOVER)
            ga.crossover_probability = None
            children[row] = self._crossover(parents[pairs[row]], offspring_size=(1, genes))[0]
        ga.crossover_probability = probability
        self._applied |= dict.fromkeys(_OF_CROSSOVER, crossed)
        return children

    def mutate(self, offspring: NDArray[Any], *arguments: Any) -> Any:
        """Return the children, mutated."""
        ga = self._ga
        if self._drawn is None:
            # With no crossover, each child is a copy of a member.
            rows = {key: row for row, key in enumerate(_keys(ga.population))}
            self._draw(np.array([[rows.get(key, 0)] for key in _keys(offspring)]))
        before = offspring.copy()
        if any(name in _OF_MUTATION for name in self._control.controlled):
            for row in range(len(offspring)):
                self._set(row, _OF_MUTATION)
                offspring[row] = self._mutation(offspring[row : row + 1])[0]
        else:
            offspring = self._mutation(offspring, *arguments)
        if np.shape(offspring) == before.shape:
            self._applied |= dict.fromkeys(_OF_MUTATION, (offspring != before).any(axis=1))
        return offspring

    def survivors(self, fitness: Any) -> Trials:
        """Credit the children, who come last in the new population, and return all members' trials."""
        keys = _keys(self._ga.population)
        if self._drawn is not None:
            first = len(keys) - len(self._drawn)
            applied = {name: mask for name, mask in self._applied.items() if name in self._knobs.parameters}
            kept = self._control.credit(self._drawn, self._parents, fitness[first:], applied)
            self._lineage.add(keys[first:], kept)
        self._drawn, self._applied = None, {}
        return self._lineage.keep(keys)

    def _draw(self, parents: NDArray[Any]) -> Trials:
        """Draw the children's values, given a row of their parents' places in the population for each."""
        members = self._lineage.of(_keys(self._ga.population))
        self._parents = np.asarray(self._ga.last_generation_fitness)[parents]
        self._drawn = self._control.draw(len(parents), inherit=[members[side] for side in parents.T])
        self._columns = {name: self._drawn[name] for name in self._control.controlled}
        return self._drawn

    def _set(self, row: Any, names: tuple[str, ...]) -> None:
        self._knobs.write({name: column[row] for name, column in self._columns.items() if name in names})


def _keys(genomes: NDArray[Any]) -> list[tuple[Any, ...]]:
    return list(map(tuple, genomes.tolist()))
