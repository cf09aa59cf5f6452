"""The classic rule, as the published code of Zheng, Liu and Doerr (2022) applies it.

The pool is shuffled once. The sorts for the distances and the cut all leave equals in that order.
"""

import numpy as np

from sim.arrays import Flags, Integers
from sim.selection.crowding import rounded_distances
from sim.selection.rule import FIRST, BuiltInRule, Criteria, Merits, Ranked, Reason, Task
from sim.selection.rules import rule_named


class Shuffled(BuiltInRule):
    title = "shuffled rule"
    criteria_title = "Crowding distances"
    manner = "all by the distances measured now, and equals from the back of the shuffled pool"
    sees_better_fronts = True
    goes_one_by_one = False

    def removals(self, pool: Ranked, task: Task) -> Integers:
        assert task.scores is not None
        ranks = pool.ranks[task.tickets]
        distances = rounded_distances(pool.compared[task.tickets], ranks)
        task.scores[:, task.tickets] = distances
        may_go = np.flatnonzero(ranks[: len(ranks) - task.spared] == ranks.max())[::-1]
        return task.tickets[may_go[distances[may_go].argsort(kind="stable")[: task.surplus]]]

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        """Without a selection's own distances, copies stand by age."""
        if self.scores is None or np.isnan(self.scores).all():
            return rule_named("current").criteria(pool, present)
        return {"initial": self.scores[FIRST].copy()}

    def merits(self, pool: Ranked, stays: Flags) -> Merits:
        (distances,) = self.criteria(pool, stays).values()
        return Merits("crowding distance", distances)

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        (distances,) = self.criteria(pool, present).values()
        is_tied = present & (pool.ranks == pool.ranks[row]) & (distances == distances[row])
        text = " at {}, the smallest initial distance"
        if is_tied.sum() > 1:
            text += f"; of the {is_tied.sum():,} with that, it was shuffled to the back"
        return Reason(text, (distances[row],))


RULE = Shuffled()
