"""Zheng, Gao and Doerr (2024): a crowding distance that only counts those who are truly near.

For each objective, sort the front with the best first, and equals by age. A row's share is its
least L1 distance to a row before it, and infinite for the first. Its distance is the sum of these.
"""

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.kernel.any_points import truthful as kernel
from sim.kernel.any_points.thinning import END, Heap
from sim.selection.exact import with_equal_ranges
from sim.selection.rule import LAST, BuiltInRule, Criteria, Merits, Ranked, Reason, Task

# From this many objectives on, the search for each share would look at most rows. One look at all
# pairs is quicker. It notes a few closest for each row, who then settle nearly every share.
OBJECTIVES_FOR_ALL_PAIRS = 5
CLOSEST = 8
# Compiled code cannot be interrupted, so it gets this many rows at a time.
ROWS_IN_A_CALL = 1024


class _Front:
    def __init__(self, gains: Numbers, is_interpreted: bool) -> None:
        size, objectives = gains.shape
        values, self.common_range = with_equal_ranges(gains)
        orders = np.ascontiguousarray((-gains.T).argsort(kind="stable"))
        columns = np.arange(objectives)[:, None]
        places = np.empty((size, objectives), np.int64)
        places[orders, columns] = np.arange(size)
        has_all_pairs = objectives >= OBJECTIVES_FOR_ALL_PAIRS and not is_interpreted
        closest = min(CLOSEST, size - 1) if has_all_pairs else 0
        self.state = kernel.Front(
            values=values,
            closest=np.zeros((size, closest), np.int64),
            closeness=np.full((size, closest), np.inf),
            is_gone=np.zeros(size, bool),
            orders=orders,
            falling=np.ascontiguousarray(values[orders, columns]),
            places=places,
            nearest=np.full((size, objectives), END),
            shares=np.empty((size, objectives)),
        )
        if closest:
            for start in range(0, size, ROWS_IN_A_CALL):
                kernel.find_closest(self.state, start, min(start + ROWS_IN_A_CALL, size))
        self._measure = kernel.measure_plainly if is_interpreted else kernel.measure
        self._remove = kernel.remove_plainly if is_interpreted else kernel.remove

    def distances(self) -> Floats:
        """Return them times the common range; infinite for those that are gone."""
        distances = np.full(len(self.state.is_gone), np.inf)
        for start in range(0, len(distances), ROWS_IN_A_CALL):
            self._measure(self.state, start, distances[start : start + ROWS_IN_A_CALL])
        return distances

    def remove(self, count: int, row_of_ticket: Integers) -> Integers:
        keys = self.distances()[row_of_ticket]
        # A sorted list is a heap.
        tickets = keys.argsort(kind="stable")
        heap = Heap(keys[tickets], tickets, row_of_ticket)
        removals = np.empty(count, np.int64)
        for done in range(0, count, ROWS_IN_A_CALL):
            self._remove(self.state, heap, len(keys) - done, removals[done : done + ROWS_IN_A_CALL])
        return removals


def _front_of(pool: Ranked, rows: Integers, present: Flags) -> _Front:
    front = _Front(pool.gains[rows], pool.is_interpreted)
    front.state.is_gone[:] = ~present[rows]
    return front


class Truthful(BuiltInRule):
    title = "truthful rule"
    criteria_title = "Truthful crowding distances"
    manner = "with truthful distances measured again after each"
    max_rows_in_plane = 1_000_000
    max_rows = 30_000

    def removals(self, pool: Ranked, task: Task) -> Integers:
        front = _Front(pool.gains, pool.is_interpreted)
        removals = front.remove(task.surplus, task.may_go)
        if pool.in_run and task.scores is not None:
            task.scores[LAST] = front.distances() / front.common_range
        return removals

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        distances = np.full(len(present), np.inf)
        for rows in pool.fronts:
            if present[rows].sum() > 1 and not np.isnan(pool.gains[rows[0], 0]):
                front = _front_of(pool, rows, present)
                distances[rows] = front.distances() / front.common_range
        return {"truthful": distances}

    def merits(self, pool: Ranked, stays: Flags) -> Merits:
        def measure(is_wanted: Flags) -> Floats:
            return self.criteria(pool, is_wanted)["truthful"]

        return Merits("truthful distance", self.noted_or(measure, stays))

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        rows = pool.fronts[pool.ranks[row]]
        place = int(rows.searchsorted(row))
        front = _front_of(pool, rows, present)
        distance = front.distances()[place] / front.common_range
        if np.isinf(distance):
            return Reason(", as each of those left was the best in some objective")
        rival = int(rows[front.state.nearest[place, front.state.shares[place].argmin()]])
        if distance == 0:
            return Reason(" at 0, as it was a younger copy of △ {rival}", rival=rival)
        text = " at {}, the smallest truthful distance; △ {rival} was its nearest"
        return Reason(text, (distance,), rival)


RULE = Truthful()
