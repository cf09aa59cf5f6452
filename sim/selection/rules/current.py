"""Kukkonen and Deb (2006): remove one most crowded row, update the distances, and repeat."""

import numpy as np

from sim.arrays import Flags, Integers
from sim.selection.crowding import distances_within, ranges_of_fronts
from sim.selection.exact import values_and_weights
from sim.selection.rule import BuiltInRule, Criteria, Merits, Ranked, Reason, Task


class Current(BuiltInRule):
    title = "current-CD rule"
    criteria_title = "Crowding distances"
    manner = "with distances measured again after each"
    updates_distances = True

    def removals(self, pool: Ranked, task: Task) -> Integers:
        from sim.kernel.any_points.thinning import Heap, SortedLists, remove_one_by_one, thin

        values, weights = values_and_weights(pool.compared)
        orders = values.T.argsort(kind="stable")
        removals = np.empty(task.surplus, np.int64)
        lists = SortedLists(
            values=values,
            previous=np.empty(values.shape, np.int32),
            following=np.empty(values.shape, np.int32),
        )
        size = len(task.tickets) - task.spared
        heap = Heap(
            keys=np.empty(size), tickets=np.empty(size, np.int32), row_of_ticket=task.tickets
        )
        remove = thin if pool.is_interpreted else remove_one_by_one
        remove(lists, orders, weights, heap, self.updates_distances, removals)
        return removals

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        """Return the crowding distances. A front keeps the ranges it had before any removal."""
        distances = np.full(len(present), np.inf)
        if present.any():
            ranges = ranges_of_fronts(pool.compared, pool.ranks)[present]
            distances[present] = distances_within(
                pool.compared[present], pool.ranks[present], ranges
            )
        return {"crowding": distances}

    def trace_columns(self, pool: Ranked, present: Flags) -> Criteria:
        initial = self.criteria(pool, np.ones_like(present))
        current = self.criteria(pool, present)
        return {"initial": initial["crowding"], "current": current["crowding"]}

    def merits(self, pool: Ranked, stays: Flags) -> Merits:
        present = stays if self.updates_distances else np.ones_like(stays)
        return Merits("crowding distance", self.criteria(pool, present)["crowding"])

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        distance = self.criteria(pool, present)["crowding"][row]
        return Reason(" at {}, the smallest current distance", (distance,))


RULE = Current()
