"""The SPEA2 rule while a front still has exact copies, whose lists tie to great depths.

Copies go first. No point vanishes meanwhile, so only the numbers of copies change. A point's list
of distances is then kept as runs of equal distances,
in a row whose bytes compare as the lists do.
"""

from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Integers

# A run's length is stored as this minus the length, since a longer run comes first.
_MAX_LENGTH = 2**62
# Setting up costs as much as measuring this many distances for each copy in the usual way.
MAX_DISTANCES_A_COPY = 500
# With smaller values, two distinct points could have a squared distance of 0.
TINY = 1e-100


class _Keys(NamedTuple):
    # For each point with copies: distance, length, distance, length and so on, and last a ticket.
    rows: Integers
    # For each such point: the cell of every row that counts it.
    places: Integers
    # Each row's cell that counts its farthest points.
    last_places: Integers


class DeepTie(Exception):
    """Two distinct points have the very same list of distances."""


def distinct_rows(points: Floats) -> tuple[Floats, Integers]:
    """Return the distinct points, and the number of each row's point."""
    order = np.lexsort(points.T)
    ordered = points[order]
    is_new = np.ones(len(points), bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    point_of_row = np.empty(len(points), np.int64)
    point_of_row[order] = is_new.cumsum() - 1
    return ordered[is_new], point_of_row


def removals_of_copies(points: Floats, point_of_ticket: Integers, count: int) -> list[int]:
    """Return the tickets that go, at most `count` and until each point is there once.

    Return none where that would not be quicker than the usual way. No value may be negative.
    """
    copies = np.bincount(point_of_ticket)
    crowded = np.flatnonzero(copies > 1)
    count = min(count, len(point_of_ticket) - len(points))
    is_worth_it = len(crowded) * len(points) <= MAX_DISTANCES_A_COPY * count
    if count == 0 or not is_worth_it or points[points > 0].min(initial=1) < TINY:
        return []

    keys, places, last_places = _keys_of(points, copies, crowded)
    as_bytes = keys.view(f"S{keys.itemsize * keys.shape[1]}").ravel()
    cells = keys.ravel()
    by_point = np.split(np.argsort(point_of_ticket, kind="stable"), copies.cumsum()[:-1])
    # Each point's tickets, the next to go last.
    queues = [by_point[point][::-1].tolist() for point in crowded]
    keys[:, -1] = [queue[-1] for queue in queues]
    removals = []
    previous = None
    for _ in range(count):
        chosen = int(as_bytes.argmin())
        # Only then can the usual way settle a tie otherwise than by the tickets.
        if previous is not None and places[previous, chosen] == last_places[chosen]:
            lists = keys[:, :-1]
            if np.count_nonzero((lists == lists[chosen]).all(axis=1)) > 1:
                raise DeepTie
        previous = chosen
        queue = queues[chosen]
        removals.append(queue.pop())
        cells[places[chosen]] += np.uint64(1)
        keys[chosen, -1] = queue[-1]
    return removals


def _keys_of(points: Floats, copies: Integers, crowded: Integers) -> _Keys:
    columns = np.ascontiguousarray(points.T)
    distances = np.empty((len(crowded), len(points)))
    for row, point in enumerate(crowded.tolist()):
        offsets = columns - columns[:, point, None]
        distances[row] = np.einsum("ij,ij->j", offsets, offsets)
    order = distances.argsort(axis=1)
    rows = np.arange(len(crowded))[:, None]
    rising = distances[rows, order]
    run_of_point = np.empty_like(order)
    run_of_point[rows, order] = (np.diff(rising, axis=1, prepend=0) > 0).cumsum(axis=1)

    width = 2 * (int(run_of_point.max()) + 1) + 1
    places = rows * width + 2 * run_of_point + 1
    weights = np.broadcast_to(copies, places.shape).ravel()
    lengths = np.bincount(places.ravel(), weights, len(crowded) * width).astype(np.uint64)
    keys = (np.uint64(_MAX_LENGTH) - lengths).astype(">u8")
    # Doubles that are not negative compare as their bits do.
    keys[places - 1] = distances.view(np.uint64)
    return _Keys(
        keys.reshape(-1, width), np.ascontiguousarray(places[:, crowded].T), places.max(axis=1)
    )
