"""Why the bound holds (Lemma 13 of Zheng and Doerr), checked on a pool of OneMinMax.

All finite crowding distances add up to at most 4, and at least N − 3 individuals share that sum.
So the smallest is at most 4/(N − 3), and its removal leaves a gap of at most 2n/(N − 3).
"""

import math
from itertools import pairwise

import numpy as np

from sim.arrays import Floats, Integers
from sim.selection.rules import rule_named
from sim.selection.trace import Trace

TOTAL = 4


def has_budget(trace: Trace) -> bool:
    has_bound = trace.problem and trace.problem.bound(trace.keep)
    return bool(has_bound) and trace.goes_by_crowding


class DistanceBudget:
    """The numbers of the proof, for one selection. Its removals are numbered from 1."""

    def __init__(self, trace: Trace) -> None:
        assert trace.problem
        self.trace = trace
        self.sharers = trace.keep - 3
        self.limit = TOTAL / self.sharers
        self.gap_limit = 2 * trace.problem.variables / self.sharers
        # In whole numbers, so that a distance of exactly the limit is not past it.
        is_past = self._rooms_when_removed() * self.sharers > TOTAL * np.ptp(trace.points[:, 0])
        self.past_limit: Integers = np.flatnonzero(is_past) + 1

    def before(self, number: int) -> tuple[Floats, int]:
        """Return the true distances before a removal, by rising f1, and the place of who goes."""
        present = self.trace.present_after(number - 1)
        trace = self.trace
        rows = np.flatnonzero(present)[np.argsort(trace.points[present, 0], kind="stable")]
        distances = rule_named("current").criteria(trace.pool, present)["crowding"]
        return distances[rows], rows.tolist().index(trace.removals[number - 1])

    def _rooms_when_removed(self) -> Floats:
        """Return each removal's true distance, before it is divided by the range."""
        rooms = np.zeros(len(self.trace.removals))
        for values in self.trace.points.T.tolist():
            after = dict(pairwise([-1, *np.argsort(values, kind="stable").tolist(), -1]))
            before = {right: left for left, right in after.items()}
            for place, row in enumerate(self.trace.removals.tolist()):
                left = before[row]
                right = after[row]
                rooms[place] += math.inf if -1 in (left, right) else values[right] - values[left]
                after[left] = right
                before[right] = left
        return rooms
