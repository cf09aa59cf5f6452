"""Doerr, Ivan and Krejca (2024): the classic rule, with ties shared evenly among the points.

One class of equal distance does not fit. With s places left and a different points in that class,
each point gets up to ⌊s/a⌋ places. The others are drawn.
"""

import numpy as np

from sim.arrays import Flags, Integers
from sim.selection.copies import distinct_rows
from sim.selection.crowding import rounded_distances
from sim.selection.queues import places_in_queues
from sim.selection.rule import BuiltInRule, Criteria, Merits, Ranked, Reason, Task
from sim.selection.rules import rule_named


class Balanced(BuiltInRule):
    title = "balanced rule"
    criteria_title = "Crowding distances"
    manner = "all by the distances measured now, with ties shared evenly among the points"
    goes_one_by_one = False

    def removals(self, pool: Ranked, task: Task) -> Integers:
        distances = rounded_distances(pool.compared, pool.ranks)
        if task.scores is not None:
            task.scores[:] = distances
        rising = task.may_go[distances[task.may_go].argsort(kind="stable")]
        last_distance = distances[rising[task.surplus - 1]]
        smaller = rising[distances[rising] < last_distance]
        tied = rising[distances[rising] == last_distance]
        places = len(smaller) + len(tied) - task.surplus

        points, point_of_row = distinct_rows(pool.points[tied])
        has_place = places_in_queues(point_of_row) < places // len(points)
        # The order so far has chosen within each point, so the rest need a draw of their own.
        others = tied[~has_place]
        drawn = others[task.draws(len(others)).argsort(kind="stable")]
        return np.concatenate([smaller, drawn])[: task.surplus]

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        return rule_named("current").criteria(pool, present)

    def trace_columns(self, pool: Ranked, present: Flags) -> Criteria:
        return {"initial": rounded_distances(pool.compared, pool.ranks)}

    def merits(self, pool: Ranked, stays: Flags) -> Merits:
        distances = self.noted_or(lambda _: rounded_distances(pool.compared, pool.ranks), stays)
        return Merits("crowding distance", distances)

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        distances = rounded_distances(pool.compared, pool.ranks)
        is_tied = present & (pool.ranks == pool.ranks[row]) & (distances == distances[row])
        points, _ = distinct_rows(pool.points[is_tied])
        text = " at {}, the smallest initial distance"
        if len(points) > 1:
            text += f"; {len(points):,} points tie there, and share the places left evenly"
        return Reason(text, (distances[row],))


RULE = Balanced()
