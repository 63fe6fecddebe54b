"""F1 to F19 of Herrera, Lozano and Molina's suite for the Soft Computing issue on scalability (2011)."""

from functools import partial

import numpy as np

from ctrlkit.problems.benchmark import Definition
from ctrlkit.problems.instances import Instances
from ctrlkit.problems.landscape import Basic, Floats, Indices, Landscape, Part, landscape

_DIM = 500

# Number: function, bound, bias, title.
_SHIFTED = {
    1: (Basic.SPHERE, 100, -450, "sphere"),
    2: (Basic.SCHWEFEL_221, 100, -450, "Schwefel 2.21"),
    3: (Basic.ROSENBROCK, 100, 390, "Rosenbrock"),
    4: (Basic.RASTRIGIN, 5, -330, "Rastrigin"),
    5: (Basic.GRIEWANK, 600, -180, "Griewank"),
    6: (Basic.ACKLEY, 32, -140, "Ackley"),
    7: (Basic.SCHWEFEL_222, 10, 0, "Schwefel 2.22"),
    8: (Basic.SCHWEFEL_12, 65.536, 0, "Schwefel 1.2"),
    9: (Basic.EXTENDED_F10, 100, 0, "extended f10"),
    10: (Basic.BOHACHEVSKY, 15, 0, "Bohachevsky"),
    11: (Basic.SCHAFFER, 100, 0, "Schaffer"),
}
# Number: the function of the first part, that of the second (whose bounds hold), the first's share.
_HYBRIDS = {
    12: (9, 1, 0.25),
    13: (9, 3, 0.25),
    14: (9, 4, 0.25),
    15: (10, 7, 0.25),
    16: (9, 1, 0.5),
    17: (9, 3, 0.75),
    18: (9, 4, 0.75),
    19: (10, 7, 0.75),
}
_WITH_OWN_SHIFT = (15, 19)


def split(dim: int, share: float) -> tuple[Indices, Indices]:
    """Return the variables of a hybrid's two parts: dealt in turn, with the rest to the larger part."""
    dealt = 2 * int(dim * min(share, 1 - share))
    first, second, rest = np.arange(0, dealt, 2), np.arange(1, dealt, 2), np.arange(dealt, dim)
    return (first, np.r_[second, rest]) if share <= 0.5 else (np.r_[first, rest], second)


def _shift(number: int, size: int, bound: float, instances: Instances) -> Floats:
    return instances.shift(f"soco/shift_f{number}.txt", size, bound)


def _shifted(number: int, dim: int, instances: Instances) -> Landscape:
    basic, bound, bias, _ = _SHIFTED[number]
    shift = _shift(number, dim, bound, instances)
    if number == 2:
        shift[0] = 0.0  # The suite's own code leaves this variable unshifted, and published results use it.
    return landscape([Part(basic, 0, dim)], shift, bias=bias)


def _hybrid(number: int, dim: int, instances: Instances) -> Landscape:
    first, second, share = _HYBRIDS[number]
    bound = _SHIFTED[second][1]
    head, tail = split(dim, share)
    order = np.r_[head, tail]
    if number in _WITH_OWN_SHIFT:
        shift = _shift(number, dim, bound, instances)[order]
    else:
        shift = np.r_[np.zeros(len(head)), _shift(second, len(tail), bound, instances)]
    parts = [Part(_SHIFTED[first][0], 0, len(head)), Part(_SHIFTED[second][0], len(head), dim)]
    return landscape(parts, shift, order)


def _define(number: int) -> Definition:
    if number in _SHIFTED:
        _, bound, _, title = _SHIFTED[number]
        summary, build, least_dim = f"shifted {title}", partial(_shifted, number), 2
    else:
        first, second, share = _HYBRIDS[number]
        _, bound, _, title = _SHIFTED[second]
        summary = f"hybrid of {_SHIFTED[first][3]} ({share:.0%}) and {title}"
        build, least_dim = partial(_hybrid, number), 4
    return Definition(f"soco-f{number}", f"SOCO 2011: {summary}", build, (-bound, bound), _DIM, least_dim)


SOCO = [_define(number) for number in (*_SHIFTED, *_HYBRIDS)]
