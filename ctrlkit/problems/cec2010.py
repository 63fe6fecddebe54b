"""The nine rotated functions of Tang et al.'s CEC 2010 large-scale suite that Segredo et al. use."""

from functools import partial

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.problems.benchmark import Definition
from ctrlkit.problems.instances import Instances
from ctrlkit.problems.landscape import Basic, Landscape, Part, landscape

_DIM = 1000
_GROUP = 50
_BASICS = ((Basic.ELLIPTIC, 100), (Basic.RASTRIGIN, 5), (Basic.ACKLEY, 32))
# The number of each family's first function, and what it rotates.
_FAMILIES = {4: "one group", 9: "half the groups", 14: "every group"}


def _rotated(family: int, basic: Basic, bound: float, dim: int, instances: Instances) -> Landscape:
    if dim % (2 * _GROUP):
        raise CtrlkitError(f"The CEC 2010 functions need a dimension that is a multiple of 100, not {dim}.")
    rotated, weight = {4: (_GROUP, 10**6), 9: (dim // 2, 1), 14: (dim, 1)}[family]
    parts = [Part(basic, start, start + _GROUP, True, weight) for start in range(0, rotated, _GROUP)]
    if rotated < dim:
        parts.append(Part(basic, rotated, dim))
    order = instances.permutation("cec2010/permutation.txt", dim)
    shift = instances.shift(f"cec2010/shift_{basic.name.lower()}.txt", dim, bound)
    return landscape(parts, shift[order], order, instances.rotation("cec2010/rotation.txt", _GROUP))


CEC2010 = [
    Definition(
        f"cec2010-f{family + offset}",
        f"CEC 2010: shifted {basic.name.lower()} with {extent} of {_GROUP} rotated",
        partial(_rotated, family, basic, bound),
        (-bound, bound),
        _DIM,
    )
    for family, extent in _FAMILIES.items()
    for offset, (basic, bound) in enumerate(_BASICS)
]
