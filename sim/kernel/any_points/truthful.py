"""The truthful crowding distance for any front. A removal only ever raises distances."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.kernel.any_points.thinning import END, Heap, sift_down
from sim.kernel.compiling import compiled, entry_point, inlined


class Front(NamedTuple):
    """Its rows stand by their first value, and those that are left are linked in that order."""

    # Scaled to equal ranges.
    values: Floats
    previous: Integers
    following: Integers
    is_gone: Flags
    # For each row and objective: its place in that order, who is nearest of those before it, and
    # how far away that one is.
    places: Integers
    nearest: Integers
    shares: Floats


@inlined
def _distance(values: Floats, row: int, other: int, limit: float) -> float:
    """The L1 distance, or any number from the limit on if it is not below that."""
    distance = 0.0
    for column in range(values.shape[1]):
        distance += abs(values[row, column] - values[other, column])
        if column & 3 == 3 and distance >= limit:
            break
    return distance


@inlined
def _offer(front: Front, row: int, other: int, distance: float) -> float:
    """Take the other as the nearest where it is. Return the largest share that can still fall."""
    largest = 0.0
    for objective in range(front.places.shape[1]):
        place = front.places[row, objective]
        if front.places[other, objective] < place and distance < front.shares[row, objective]:
            front.shares[row, objective] = distance
            front.nearest[row, objective] = other
        if place > 0:
            largest = max(largest, front.shares[row, objective])
    return largest


@compiled
def _measure(front: Front, row: int) -> None:
    """Find the shares whose nearest is unknown or gone, by walking outwards from the row.

    No distance is less than that in the first value, which ends the walk.
    """
    values = front.values
    reach = 0.0
    for objective in range(front.places.shape[1]):
        nearest = front.nearest[row, objective]
        if nearest == END or front.is_gone[nearest]:
            front.shares[row, objective] = np.inf
            front.nearest[row, objective] = END
            if front.places[row, objective] > 0:
                reach = np.inf
    left = front.previous[row]
    right = front.following[row]
    while True:
        if left != END and values[row, 0] - values[left, 0] >= reach:
            left = END
        if right != END and values[right, 0] - values[row, 0] >= reach:
            right = END
        if left == END and right == END:
            return
        if left != END:
            distance = _distance(values, row, left, reach)
            if distance < reach:
                reach = _offer(front, row, left, distance)
            left = front.previous[left]
        if right != END:
            distance = _distance(values, row, right, reach)
            if distance < reach:
                reach = _offer(front, row, right, distance)
            right = front.following[right]


@inlined
def _key(front: Front, row: int) -> float:
    key = 0.0
    for objective in range(front.places.shape[1]):
        key += front.shares[row, objective]
    return key


@inlined
def _unlink(front: Front, row: int) -> None:
    before = front.previous[row]
    after = front.following[row]
    if before != END:
        front.following[before] = after
    if after != END:
        front.previous[after] = before
    front.is_gone[row] = True


def _measure_rows(front: Front, start: int, end: int) -> None:
    for row in range(start, end):
        _measure(front, row)


def _remove_rows(front: Front, heap: Heap, size: int, removals: Integers) -> None:
    """Fill `removals` from a heap of this size. A row is measured again when it comes up."""
    removed = 0
    while removed < len(removals):
        row = heap.row_of_ticket[heap.tickets[0]]
        _measure(front, row)
        key = _key(front, row)
        if key > heap.keys[0]:
            heap.keys[0] = key
        else:
            _unlink(front, row)
            removals[removed] = row
            removed += 1
            size -= 1
            heap.keys[0] = heap.keys[size]
            heap.tickets[0] = heap.tickets[size]
        sift_down(heap, size, 0)


# To run as Python, and compiled.
measure_plainly = inlined(_measure_rows)
measure = entry_point(_measure_rows)
remove_plainly = inlined(_remove_rows)
remove = entry_point(_remove_rows)
