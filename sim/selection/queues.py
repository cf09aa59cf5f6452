"""Rows that wait in several queues at once, such as one for each point or niche."""

import numpy as np

from sim.arrays import Integers


def places_in_queues(queue_of_row: Integers) -> Integers:
    """Return how many earlier rows are in the same queue.

    >>> places_in_queues(np.array([7, 2, 7, 7, 2])).tolist()
    [0, 0, 1, 2, 1]
    """
    order = queue_of_row.argsort(kind="stable")
    by_queue = queue_of_row[order]
    places = np.empty(len(order), np.int64)
    places[order] = np.arange(len(order)) - by_queue.searchsorted(by_queue)
    return places
