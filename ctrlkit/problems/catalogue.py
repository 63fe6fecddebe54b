"""The problems by name. An entry is called with `dim`, `bounds` and `data_dir`, and returns a `Problem`."""

from os import PathLike

from numpy.typing import ArrayLike

from ctrlkit.core import registry
from ctrlkit.problems.cec2010 import CEC2010
from ctrlkit.problems.problem import Problem
from ctrlkit.problems.soco import SOCO
from ctrlkit.problems.textbook import MONTERO, TEXTBOOK

PROBLEMS = {definition.name: definition for definition in (*TEXTBOOK, *SOCO, *CEC2010, *MONTERO)}


def problem(
    name: str,
    dim: int | None = None,
    bounds: ArrayLike | None = None,
    data_dir: str | PathLike[str] | None = None,
) -> Problem:
    """Return a registered problem.

    `bounds` is one `(low, high)` pair for all variables, or one for each. Shifts and rotations come from
    a fixed seed, unless `data_dir` holds the official ones.
    """
    made: Problem = registry.find("problem", name)(dim=dim, bounds=bounds, data_dir=data_dir)
    return made
