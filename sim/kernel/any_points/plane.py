"""A whole selection on points of two real objectives, in one call.

For a few hundred points the separate steps cost more in calls to NumPy than in work. This
shortcut gives their result, and gives up where that depends on the seed.
"""

import math

from sim.arrays import Flags, Floats, Integers
from sim.kernel.any_points.thinning import Heap, SortedLists, thin
from sim.kernel.compiling import entry_point, inlined

GAVE_UP = -1
# Below this a range cannot be scaled by one multiplication.
LEAST_RANGE = 1e-300


@inlined
def _are_copies(points: Floats, row: int, other: int) -> bool:
    return bool((points[row, 0] == points[other, 0]) & (points[row, 1] == points[other, 1]))


@inlined
def _rank(costs: Floats, order: Integers, ranks: Integers, lowest: Floats, sizes: Integers) -> None:
    """No earlier row has a larger first cost, so a front dominates a row if it is as low in the
    second. `lowest` and `sizes` get an entry for each front."""
    fronts = 0
    rank = 0
    for place in range(len(order)):
        row = order[place]
        if place == 0 or not _are_copies(costs, row, order[place - 1]):
            rank = 0
            high = fronts
            while rank < high:
                middle = (rank + high) >> 1
                is_dominated = lowest[middle] <= costs[row, 1]
                rank = middle + 1 if is_dominated else rank
                high = high if is_dominated else middle
            if rank == fronts:
                sizes[rank] = 0
                fronts += 1
            lowest[rank] = costs[row, 1]
        ranks[row] = rank
        sizes[rank] += 1


@inlined
def _by_rising_value(costs: Floats, front: Integers, is_reversed: bool, order: Integers) -> None:
    """Copies stay in the order of their rows."""
    start = 0
    for end in range(1, len(front) + 1):
        if end == len(front) or not _are_copies(costs, front[end], front[start]):
            shift = len(front) - end - start if is_reversed else 0
            for place in range(start, end):
                order[place + shift] = front[place]
            start = end


@entry_point
def select_in_plane(
    costs: Floats,
    signs: tuple[float, float],
    order: Integers,
    keep: int,
    updates_distances: bool,
    ranks: Integers,
    stays: Flags,
    reals: Floats,
    numbers: Integers,
    links: Integers,
) -> int:
    """Fill in `ranks` and `stays`, and return a row from the middle of the critical front.

    `costs` are the points times `signs`, and are overwritten. `order` has their rows in dictionary
    order, and copies by row. The last three are working space.
    """
    sizes = numbers[0]
    front = numbers[1]
    tickets = numbers[2]
    orders = numbers[3:]
    _rank(costs, order, ranks, reals[0], sizes)
    critical = 0
    while sizes[critical] <= keep:
        keep -= sizes[critical]
        critical += 1
    size = 0
    for row in order:
        stays[row] = ranks[row] < critical + (keep > 0)
        front[size] = row
        size += ranks[row] == critical
    middle = int(front[size // 2])
    if keep == 0:
        return middle

    front = front[:size]
    weights = reals[1, :2]
    removals = sizes[: size - keep]
    _by_rising_value(costs, front, signs[0] < 0, orders[0])
    _by_rising_value(costs, front, signs[1] > 0, orders[1])
    for objective in range(2):
        extent = abs(costs[front[0], objective] - costs[front[-1], objective])
        if extent < LEAST_RANGE:
            return GAVE_UP
        mantissa, exponent = math.frexp(extent)
        weights[objective] = 1 / mantissa
        factor = math.ldexp(signs[objective], -exponent)
        for row in front:
            costs[row, objective] *= factor
    lists = SortedLists(costs, links[0], links[1])
    heap = Heap(reals[0, :size], tickets, front)
    met_tie = thin(lists, orders[:, :size], weights, heap, updates_distances, removals)
    for row in removals:
        stays[row] = False
    return GAVE_UP if met_tie else middle
