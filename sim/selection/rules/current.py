"""Kukkonen and Deb (2006): remove one most crowded row, update the distances, and repeat."""

import numpy as np

from sim.arrays import Flags, Integers
from sim.selection.crowding import distances_within, ranges_of_fronts
from sim.selection.exact import values_and_weights
from sim.selection.rule import BuiltInRule, Criteria, Ranked, Reason


class Current(BuiltInRule):
    title = "current-CD rule"
    criteria_title = "Crowding distances"
    manner = "with distances measured again after each"
    updates_distances = True

    def removals(self, front: Ranked, count: int, tickets: Integers, spared: int) -> Integers:
        from sim.kernel.any_points.thinning import Heap, SortedLists, remove_one_by_one

        values, weights = values_and_weights(front.compared)
        orders = values.T.argsort(kind="stable")
        removals = np.empty(count, np.int64)
        lists = SortedLists(
            values, np.empty(values.shape, np.int32), np.empty(values.shape, np.int32)
        )
        size = len(tickets) - spared
        heap = Heap(np.empty(size), np.empty(size, np.int32), tickets)
        remove_one_by_one(lists, orders, weights, heap, self.updates_distances, removals)
        return removals

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        """A front keeps the ranges that it had before any removal."""
        distances = np.full(len(present), np.inf)
        if present.any():
            ranges = ranges_of_fronts(pool.compared, pool.ranks)[present]
            distances[present] = distances_within(
                pool.compared[present], pool.ranks[present], ranges
            )
        return {"crowding": distances}

    def trace_columns(self, pool: Ranked, present: Flags) -> Criteria:
        initial, current = (self.criteria(pool, rows) for rows in (np.ones_like(present), present))
        return {"initial": initial["crowding"], "current": current["crowding"]}

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        distance = self.criteria(pool, present)["crowding"][row]
        return Reason(" at {}, the smallest current distance", (distance,))


RULE = Current()
