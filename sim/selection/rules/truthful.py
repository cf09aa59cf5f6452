"""Zheng, Gao and Doerr (2024): a crowding distance that only counts those who are truly near.

For each objective, sort the front with the best first, and equals by age. A row's share is its
least L1 distance to a row before it, and infinite for the first. Its distance is the sum of these.
"""

from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.errors import InputError
from sim.selection.exact import values_and_weights
from sim.selection.rule import BuiltInRule, Criteria, Merits, Ranked, Reason, Task

if TYPE_CHECKING:
    from sim.kernel.any_points.truthful import Front

MAX_ROWS = 30_000
MAX_ROWS_IN_A_PLANE = 1_000_000
# Compiled code cannot be interrupted, so it gets this many rows at a time.
ROWS_IN_A_CALL = 1024


class Truthful(BuiltInRule):
    title = "truthful rule"
    criteria_title = "Truthful crowding distances"
    manner = "with truthful distances measured again after each"

    def removals(self, pool: Ranked, task: Task) -> Integers:
        from sim.kernel.any_points import truthful as kernel
        from sim.kernel.any_points.thinning import Heap

        _check_size(pool)
        values, _ = _with_equal_ranges(pool.gains)
        measured, rows = _measured(pool.gains, values, pool.is_interpreted)
        row_of_ticket = rows.argsort()[task.may_go]
        keys = _sums_of(measured.shares)[row_of_ticket]
        # A sorted list is a heap.
        order = keys.argsort(kind="stable")
        heap = Heap(keys[order], order, row_of_ticket)
        remove = kernel.remove_plainly if pool.is_interpreted else kernel.remove
        removals = np.empty(task.surplus, np.int64)
        for done in range(0, task.surplus, ROWS_IN_A_CALL):
            remove(measured, heap, len(order) - done, removals[done : done + ROWS_IN_A_CALL])
        return rows[removals]

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        distances = np.full(len(present), np.inf)
        for front in pool.fronts:
            if present[front].sum() > 1 and not np.isnan(pool.gains[front[0], 0]):
                rows, shares, _ = _shares_in(pool, front, present)
                distances[rows] = shares.sum(axis=1)
        return {"truthful": distances}

    def merits(self, pool: Ranked, stays: Flags) -> Merits:
        return Merits("truthful distance", self.criteria(pool, stays)["truthful"])

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        rows, shares, nearest = _shares_in(pool, pool.fronts[pool.ranks[row]], present)
        (place,) = np.flatnonzero(rows == row)
        distance = shares[place].sum()
        if np.isinf(distance):
            return Reason(", as all that were left were the best in some objective")
        rival = int(rows[nearest[place, shares[place].argmin()]])
        if distance == 0:
            return Reason(" at 0, as it was a younger copy of △", rival=rival)
        text = " at {}, the smallest truthful distance; △ {rival} was its nearest"
        return Reason(text, (distance,), rival)


def _check_size(front: Ranked) -> None:
    size, objectives = front.points.shape
    limit = MAX_ROWS if objectives > 2 else MAX_ROWS_IN_A_PLANE
    if size > limit:
        raise InputError(
            f"the truthful rule cuts a front of at most {limit:,} points of "
            f"{objectives} objectives, and this one has {size:,}"
        )


def _with_equal_ranges(gains: Numbers) -> tuple[Floats, float]:
    """Return the values, whole if they can be, and their common range."""
    values, weights = values_and_weights(gains.astype(float))
    if len(weights) == 0:
        return np.zeros((len(gains), 1)), 1.0
    scaled: Floats = (values - values.min(axis=0)) * weights
    return scaled, float(scaled[:, 0].max())


def _measured(gains: Numbers, values: Floats, is_interpreted: bool) -> tuple["Front", Integers]:
    """Return the kernel's front, and for each of its rows which of ours that is."""
    from sim.kernel.any_points import truthful as kernel
    from sim.kernel.any_points.thinning import END

    size, objectives = gains.shape
    places = np.empty((size, objectives), np.int64)
    best_first = (-gains).argsort(axis=0, kind="stable")
    places[best_first, np.arange(objectives)] = np.arange(size)[:, None]
    # In dictionary order, copies stand side by side.
    rows = np.lexsort(values.T[::-1])
    following = np.arange(1, size + 1)
    following[-1] = END
    front = kernel.Front(
        values=values[rows].copy(),
        previous=np.arange(END, size - 1),
        following=following,
        is_gone=np.zeros(size, bool),
        places=places[rows],
        nearest=np.full((size, objectives), END),
        shares=np.empty((size, objectives)),
    )
    measure = kernel.measure_plainly if is_interpreted else kernel.measure
    for start in range(0, size, ROWS_IN_A_CALL):
        measure(front, start, min(start + ROWS_IN_A_CALL, size))
    return front, rows


def _sums_of(shares: Floats) -> Floats:
    """Add from the left, as the kernel does, so that both round alike."""
    sums: Floats = shares.cumsum(axis=1)[:, -1]
    return sums


def _shares_in(pool: Ranked, front: Integers, present: Flags) -> tuple[Integers, Floats, Integers]:
    """Return a front's present rows, their shares, and the places of their nearest among them."""
    values, extent = _with_equal_ranges(pool.gains[front])
    is_here = present[front]
    here = front[is_here]
    measured, order = _measured(pool.gains[here], values[is_here], pool.is_interpreted)
    return here[order], measured.shares / extent, measured.nearest


RULE = Truthful()
