"""Benchmark problems, and the catalogue entries that make them."""

from collections.abc import Callable, Iterable
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ctrlkit.core.checks import count
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.problems.instances import Instances
from ctrlkit.problems.landscape import Floats, Landscape
from ctrlkit.problems.problem import Fitness, Problem, read_bounds


class Benchmark(Problem):
    """A problem that kernels evaluate. `solution` is a point at which it takes its `optimum`, if known."""

    landscape: Landscape

    def __init__(self, name: str, landscape: Landscape, bounds: Floats, solution: Floats | None) -> None:
        super().__init__(self._at, bounds, optimum=None if solution is None else landscape.bias, name=name)
        self.landscape = landscape
        self.solution = solution
        self.objectives: int = int(landscape.parts[:, -1].max()) + 1

    def evaluate(self, points: Any) -> Iterable[Fitness]:
        from ctrlkit.problems.evaluation import evaluate

        rows, dim = np.array(points, dtype=float, order="C"), len(self.landscape.shift)
        # Kernels do not check their indices.
        if rows.ndim != 2 or rows.shape[1] != dim:
            raise CtrlkitError(f"{self.name} takes a point of {dim} numbers, not of shape {rows.shape[1:]}.")
        values = np.empty((len(rows), self.objectives))
        evaluate(self.landscape, rows, values)
        return values[:, 0].tolist() if self.objectives == 1 else list(values)

    def _at(self, point: ArrayLike) -> Fitness:
        return next(iter(self.evaluate([point])))


class Definition:
    """Makes one benchmark in any dimension. Its `__doc__` describes it.

    The optimum lies at the landscape's shift, unless `at` gives every variable's value there. Such an
    optimum is one of the usual bounds only: the function falls further outside them.
    """

    def __init__(
        self,
        name: str,
        summary: str,
        build: Callable[[int, Instances], Landscape],
        bounds: tuple[float, float],
        dim: int,
        least_dim: int = 1,
        at: float | None = None,
    ) -> None:
        self.__doc__ = summary
        self.name, self.build, self.bounds = name, build, bounds
        self.dim, self.least_dim, self.at = dim, least_dim, at

    def __call__(
        self,
        dim: int | None = None,
        bounds: ArrayLike | None = None,
        data_dir: str | PathLike[str] | None = None,
    ) -> Benchmark:
        if dim is None:
            dim = self.dim if bounds is None or _is_one_pair(bounds) else len(read_bounds(bounds))
        dim = count(f"The dimension of {self.name}", dim, self.least_dim)
        box = read_bounds(self.bounds if bounds is None else bounds, dim)
        landscape = self.build(dim, Instances(data_dir))
        return Benchmark(self.name, landscape, box, self._solution(landscape, box))

    def _solution(self, landscape: Landscape, box: Floats) -> Floats | None:
        several_objectives = landscape.parts[:, -1].any()
        widened = box.min() < self.bounds[0] or box.max() > self.bounds[1]
        if several_objectives or (self.at is not None and widened):
            return None
        solution = np.empty(len(box))
        solution[landscape.order] = landscape.shift if self.at is None else self.at
        return solution if np.all((box[:, 0] <= solution) & (solution <= box[:, 1])) else None


def _is_one_pair(bounds: ArrayLike) -> bool:
    return np.array(bounds, dtype=object).shape == (2,)
