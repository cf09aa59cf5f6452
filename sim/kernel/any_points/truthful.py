"""The truthful crowding distance for any front. A removal only ever raises distances."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.kernel.any_points.thinning import END, Heap, sift_down
from sim.kernel.compiling import compiled, entry_point, inlined


class Front(NamedTuple):
    # Scaled to equal ranges.
    values: Floats
    # For each row: the few others that are closest of all, or none, and their rising distances.
    closest: Integers
    closeness: Floats
    is_gone: Flags
    # For each objective: the rows with the best first, and their values in that order.
    orders: Integers
    falling: Floats
    # For each row and objective: its place in that order, who is nearest of those before it, and
    # how far away that one is.
    places: Integers
    nearest: Integers
    shares: Floats


@inlined
def _distance(front: Front, row: int, other: int) -> float:
    distance = 0.0
    for column in range(front.values.shape[1]):
        distance += abs(front.values[row, column] - front.values[other, column])
    return distance


@inlined
def _note_if_close(front: Front, row: int, other: int, distance: float) -> None:
    place = front.closest.shape[1] - 1
    if distance >= front.closeness[row, place]:
        return
    while place and front.closeness[row, place - 1] > distance:
        front.closest[row, place] = front.closest[row, place - 1]
        front.closeness[row, place] = front.closeness[row, place - 1]
        place -= 1
    front.closest[row, place] = other
    front.closeness[row, place] = distance


@inlined
def _is_among_closest(front: Front, row: int, objective: int) -> bool:
    """Take the first of the closest who is still there, and stands before the row."""
    for place in range(front.closest.shape[1]):
        other = front.closest[row, place]
        if (
            not front.is_gone[other]
            and front.places[other, objective] < front.places[row, objective]
        ):
            front.nearest[row, objective] = other
            front.shares[row, objective] = front.closeness[row, place]
            return True
    return False


@inlined
def _find_nearest(front: Front, row: int, objective: int) -> None:
    """No distance is less than that in this objective alone, which ends the search."""
    own_value = front.values[row, objective]
    nearest = END
    share = np.inf
    place = front.places[row, objective] - 1
    while place >= 0 and front.falling[objective, place] - own_value < share:
        other = front.orders[objective, place]
        distance = _distance(front, row, other)
        if distance < share and not front.is_gone[other]:
            nearest = other
            share = distance
        place -= 1
    front.nearest[row, objective] = nearest
    front.shares[row, objective] = share


@compiled
def _measure(front: Front, row: int) -> float:
    """Return the row's distance. Only a share whose nearest is unknown or gone is found anew."""
    distance = 0.0
    for objective in range(len(front.orders)):
        nearest = front.nearest[row, objective]
        is_known = nearest != END and not front.is_gone[nearest]
        if not (is_known or _is_among_closest(front, row, objective)):
            _find_nearest(front, row, objective)
        distance += front.shares[row, objective]
    return distance


@entry_point
def find_closest(front: Front, start: int, end: int) -> None:
    """Hold each of these rows against all earlier ones."""
    for row in range(start, end):
        for other in range(row):
            distance = _distance(front, row, other)
            _note_if_close(front, row, other, distance)
            _note_if_close(front, other, row, distance)


def _measure_rows(front: Front, start: int, distances: Floats) -> None:
    """Fill in those of the rows from `start` on, as far as they are still there."""
    for place in range(len(distances)):
        if not front.is_gone[start + place]:
            distances[place] = _measure(front, start + place)


def _remove_rows(front: Front, heap: Heap, size: int, removals: Integers) -> None:
    """Fill `removals` from a heap of this size. A row is measured again when it comes up."""
    removed = 0
    while removed < len(removals):
        row = heap.row_of_ticket[heap.tickets[0]]
        distance = _measure(front, row)
        if distance > heap.keys[0]:
            heap.keys[0] = distance
        else:
            front.is_gone[row] = True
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
