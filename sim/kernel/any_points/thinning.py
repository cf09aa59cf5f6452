"""The current rule for any front: real values, any number of objectives, a binary heap."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Integers
from sim.kernel.compiling import entry_point, inlined

END = -1


class SortedLists(NamedTuple):
    """One doubly linked list per objective; all arrays are (rows, objectives)."""

    values: Floats
    previous: Integers
    following: Integers


class Heap(NamedTuple):
    """Rows by (key, ticket). Tickets are a random order of the rows, and break ties."""

    keys: Floats
    tickets: Integers
    row_of_ticket: Integers


@inlined
def _link(lists: SortedLists, orders: Integers) -> None:
    """`orders` has the rows by rising value, for each objective."""
    for objective in range(len(orders)):
        before = END
        for place in range(orders.shape[1]):
            row = orders[objective, place]
            lists.previous[row, objective] = before
            lists.following[row, objective] = END
            if before != END:
                lists.following[before, objective] = row
            before = row


@inlined
def _key(lists: SortedLists, weights: Floats, row: int) -> float:
    key = 0.0
    for objective in range(len(weights)):
        before = lists.previous[row, objective]
        after = lists.following[row, objective]
        if before == END or after == END:
            return np.inf
        step = lists.values[after, objective] - lists.values[before, objective]
        key += step * weights[objective]
    return key


@inlined
def sift_down(heap: Heap, size: int, place: int) -> None:
    keys = heap.keys
    tickets = heap.tickets
    key = keys[place]
    ticket = tickets[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        other = 2 * place + 2
        if other < size and (keys[other], tickets[other]) < (keys[child], tickets[child]):
            child = other
        if (key, ticket) < (keys[child], tickets[child]):
            break
        keys[place] = keys[child]
        tickets[place] = tickets[child]
        place = child
    keys[place] = key
    tickets[place] = ticket


def _thin(
    lists: SortedLists,
    orders: Integers,
    weights: Floats,
    heap: Heap,
    updates_distances: bool,
    removals: Integers,
) -> bool:
    """Fill `removals` with the rows that go, in order, in O(m·N log N). True after any tie."""
    _link(lists, orders)
    size = len(heap.keys)
    for ticket in range(size):
        heap.keys[ticket] = _key(lists, weights, heap.row_of_ticket[ticket])
        heap.tickets[ticket] = ticket
    for place in range(size // 2 - 1, -1, -1):
        sift_down(heap, size, place)

    removed = 0
    met_tie = False
    while removed < len(removals):
        row = heap.row_of_ticket[heap.tickets[0]]
        # Distances only grow, so updating a row can wait until it reaches the top.
        key = _key(lists, weights, row) if updates_distances else heap.keys[0]
        if key > heap.keys[0]:
            heap.keys[0] = key
        else:
            for objective in range(len(weights)):
                before = lists.previous[row, objective]
                after = lists.following[row, objective]
                if before != END:
                    lists.following[before, objective] = after
                if after != END:
                    lists.previous[after, objective] = before
            for child in range(1, min(size, 3)):
                met_tie |= heap.keys[child] == key
            removals[removed] = row
            removed += 1
            size -= 1
            heap.keys[0] = heap.keys[size]
            heap.tickets[0] = heap.tickets[size]
        sift_down(heap, size, 0)
    return met_tie


# For the kernel to call, and for Python.
thin = inlined(_thin)
remove_one_by_one = entry_point(_thin)
