"""Deb et al. (2002): measure the crowding distances once, and remove the smallest."""

import math

from sim.arrays import Flags
from sim.selection.rule import Ranked, Reason
from sim.selection.rules.current import Current


class Classic(Current):
    title = "classic rule"
    manner = "all by the distances measured now"
    updates_distances = False

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        distances = self.trace_columns(pool, present)
        initial = distances["initial"][row]
        current = distances["current"][row]
        if math.isclose(initial, current):
            return Reason(" at {}, the smallest initial distance", (initial,))
        return Reason(" at a stale {}; its true distance was {}", (initial, current))


RULE = Classic()
