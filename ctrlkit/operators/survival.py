"""Survival: orders parents and children together, so that the next population comes first.

`costs` has a row an objective and a column a member. Lower is better; inf is allowed and NaN is not.
"""

import math

from ctrlkit.operators.sorting import sort_by
from ctrlkit.problems.compiling import kernel
from ctrlkit.problems.landscape import Floats, Indices


@kernel
def rank_generationally(costs: Floats, parents: int, kept: int, ranking: Indices, scratch: Indices) -> None:
    """Put the children and the first `kept` parents first, by their one cost. A child wins a tie."""
    children = len(ranking) - parents
    for i in range(len(ranking)):
        ranking[i] = parents + i if i < children else i - children
    sort_by(costs[0], ranking[: children + kept], scratch)


@kernel
def _dominates(costs: Floats, first: int, second: int) -> bool:
    better = False
    for objective in range(len(costs)):
        if costs[objective, first] > costs[objective, second]:
            return False
        better = better or costs[objective, first] < costs[objective, second]
    return better


@kernel
def _front_dominates(costs: Floats, last: int, previous: Indices, member: int) -> bool:
    while last >= 0:
        if _dominates(costs, last, member):
            return True
        # In two dimensions a sorted front's last member dominates whatever later member any of them does.
        last = previous[last] if len(costs) > 2 else -1
    return False


@kernel
def find_fronts(costs: Floats, ranking: Indices, fronts: Floats, scratch: Indices) -> None:
    """Number each member's front from 0, and leave `ranking` in lexicographic order of the costs.

    This is Zhang et al.'s efficient non-dominated sort with binary search. `scratch` has two rows.
    """
    for member in range(len(ranking)):
        ranking[member] = member
    for objective in range(len(costs) - 1, -1, -1):
        sort_by(costs[objective], ranking, scratch[0])
    last, previous, count = scratch[0], scratch[1], 0
    for member in ranking:
        front, beyond = 0, count
        while front < beyond:
            middle = (front + beyond) // 2
            if _front_dominates(costs, last[middle], previous, member):
                front = middle + 1
            else:
                beyond = middle
        previous[member] = last[front] if front < count else -1
        last[front], fronts[member], count = member, front, max(count, front + 1)


@kernel
def _claim_end(cost: Floats, members: Indices, crowding: Floats, end: int, inward: int) -> int:
    """Of the members that tie at one end, put the least crowded there, and return it.

    Otherwise two twins would each be the end of one objective, and both count as extremes.
    """
    i = end + inward
    while 0 <= i < len(members) and cost[members[i]] == cost[members[end]]:
        if crowding[members[i]] < crowding[members[end]]:
            members[i], members[end] = members[end], members[i]
        i += inward
    return int(members[end])


@kernel
def measure_crowding(costs: Floats, front: Indices, crowding: Floats, scratch: Indices) -> None:
    """Write minus the crowding distance of a front's members, so that lower is better here too."""
    members = scratch[1][: len(front)]
    for i in range(len(front)):
        members[i], crowding[front[i]] = front[i], 0.0
    for objective in range(len(costs)):
        cost = costs[objective]
        sort_by(cost, members, scratch[0])
        first = _claim_end(cost, members, crowding, 0, 1)
        last = _claim_end(cost, members, crowding, len(members) - 1, -1)
        crowding[first] = crowding[last] = -math.inf
        # Halves, because the difference of two huge costs can overflow.
        span = 0.5 * cost[last] - 0.5 * cost[first]
        if 0.0 < span < math.inf:
            for i in range(1, len(members) - 1):
                crowding[members[i]] -= (0.5 * cost[members[i + 1]] - 0.5 * cost[members[i - 1]]) / span


@kernel
def rank_by_fronts(costs: Floats, survivors: int, ranking: Indices, keys: Floats, scratch: Indices) -> None:
    """Order by front, then crowding, then cost (Deb et al.'s NSGA-II). `keys` and `scratch` have two rows."""
    fronts, crowding = keys[0], keys[1]
    find_fronts(costs, ranking, fronts, scratch)
    sort_by(fronts, ranking, scratch[0])
    start = 0
    while start < min(survivors, len(ranking)):
        stop = start + 1
        while stop < len(ranking) and fronts[ranking[stop]] == fronts[ranking[start]]:
            stop += 1
        measure_crowding(costs, ranking[start:stop], crowding, scratch)
        sort_by(crowding, ranking[start:stop], scratch[0])
        start = stop
