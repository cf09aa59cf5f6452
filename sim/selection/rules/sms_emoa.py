"""Beume, Naujoks and Emmerich (2007): remove the row whose loss costs the least hypervolume."""

import heapq
import math

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.selection.exact import as_whole_numbers
from sim.selection.rule import BuiltInRule, Criteria, Ranked, Reason

END = -1


class _Staircase:
    """A front as a linked list by rising f1."""

    def __init__(self, f1: Numbers, f2: Numbers) -> None:
        order = np.argsort(f1, kind="stable")
        (before, after) = np.full((2, len(f1)), END)
        before[order[1:]] = order[:-1]
        after[order[:-1]] = order[1:]
        self._f1 = f1.tolist()
        self._f2 = f2.tolist()
        self._left = before.tolist()
        self._right = after.tolist()

    def loss(self, row: int) -> float:
        """The area that this row alone dominates. A lone end counts as infinite."""
        f1 = self._f1
        f2 = self._f2
        left = self._left[row]
        right = self._right[row]
        if any(other != END and f1[other] == f1[row] for other in (left, right)):
            return 0
        if END in (left, right):
            return math.inf
        return float(abs((f1[row] - f1[left]) * (f2[row] - f2[right])))

    def remove(self, row: int) -> None:
        left = self._left[row]
        right = self._right[row]
        if left != END:
            self._right[left] = right
        if right != END:
            self._left[right] = left


class SmsEmoa(BuiltInRule):
    title = "SMS-EMOA rule"
    criteria_title = "Hypervolume contributions"
    manner = "each the one that adds the least hypervolume"
    most_objectives = 2

    def removals(self, front: Ranked, count: int, tickets: Integers, spared: int) -> Integers:
        """O(N log N). A removal only raises losses, so a row is updated when it comes up."""
        stairs = _Staircase(*map(_exact_or_scaled, front.gains.T[[0, -1]]))
        rows = tickets.tolist()
        heap = [(stairs.loss(row), ticket) for ticket, row in enumerate(rows[: len(rows) - spared])]
        heapq.heapify(heap)
        removals: list[int] = []
        while len(removals) < count:
            known, ticket = heapq.heappop(heap)
            if (loss := stairs.loss(rows[ticket])) > known:
                heapq.heappush(heap, (loss, ticket))
            else:
                removals.append(rows[ticket])
                stairs.remove(rows[ticket])
        return np.array(removals, np.int64)

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        losses = np.full(len(present), np.inf)
        for front in pool.fronts:
            rows = front[present[front]]
            stairs = _Staircase(*pool.gains[rows].T[[0, -1]])
            losses[rows] = [stairs.loss(place) for place in range(len(rows))]
        return {"HV loss": losses}

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        cost = self.criteria(pool, present)["HV loss"][row]
        if math.isinf(cost):
            return Reason(", as only the ends of its front were left")
        return Reason(", whose loss costs the least hypervolume, {}", (cost,))


def _exact_or_scaled(column: Floats) -> Floats:
    """Either way, products neither overflow nor vanish."""
    whole = as_whole_numbers(column)
    scaled: Floats = np.ldexp(column, -np.frexp(np.ptp(column))[1])
    return scaled if whole is None else whole


RULE = SmsEmoa()
