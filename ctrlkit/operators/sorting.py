"""A stable sort for kernels. numba's own allocates, which costs more than sorting ten members."""

from ctrlkit.problems.compiling import kernel
from ctrlkit.problems.landscape import Floats, Indices

_RUN = 16


@kernel
def sort_by(keys: Floats, members: Indices, scratch: Indices) -> None:
    """Sort members in place by rising `keys[member]`. Equal ones keep their order."""
    count = len(members)
    for i in range(count):
        member, place = members[i], i
        while place % _RUN and keys[members[place - 1]] > keys[member]:
            members[place] = members[place - 1]
            place -= 1
        members[place] = member
    width = _RUN
    while width < count:
        for start in range(0, count - width, 2 * width):
            _merge(keys, members[start : start + 2 * width], width, scratch)
        width *= 2


@kernel
def _merge(keys: Floats, members: Indices, middle: int, scratch: Indices) -> None:
    for i in range(middle):
        scratch[i] = members[i]
    left, right = 0, middle
    while left < middle:
        place = left + right - middle
        if right < len(members) and keys[members[right]] < keys[scratch[left]]:
            members[place] = members[right]
            right += 1
        else:
            members[place] = scratch[left]
            left += 1
