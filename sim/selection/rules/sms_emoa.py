"""Beume, Naujoks and Emmerich (2007): remove the row whose loss costs the least hypervolume."""

import heapq
import math

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.selection.exact import as_whole_numbers
from sim.selection.rule import BuiltInRule, Criteria, Ranked, Reason, Task

END = -1


class _Staircase:
    """A front as a linked list by rising f1."""

    def __init__(self, f1: Numbers, f2: Numbers) -> None:
        order = np.argsort(f1, kind="stable")
        before = np.full(len(f1), END)
        after = np.full(len(f1), END)
        before[order[1:]] = order[:-1]
        after[order[:-1]] = order[1:]
        self._f1 = f1.tolist()
        self._f2 = f2.tolist()
        self._left = before.tolist()
        self._right = after.tolist()

    def loss(self, row: int) -> float:
        """Return the area that this row alone dominates. A lone end counts as infinite."""
        f1 = self._f1
        f2 = self._f2
        left = self._left[row]
        right = self._right[row]
        has_copy = any(other != END and f1[other] == f1[row] for other in (left, right))
        if has_copy:
            return 0
        if END in (left, right):
            return math.inf
        width = f1[row] - f1[left]
        height = f2[row] - f2[right]
        return float(abs(width * height))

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
    max_objectives = 2

    def removals(self, pool: Ranked, task: Task) -> Integers:
        """Return the rows that go, in O(N log N).

        A removal only raises losses, so a row's loss is updated when it comes up.
        """
        f1 = _exact_or_scaled(pool.gains[:, 0])
        f2 = _exact_or_scaled(pool.gains[:, -1])
        stairs = _Staircase(f1, f2)
        rows = task.tickets.tolist()
        removable = rows[: len(rows) - task.spared]
        heap = [(stairs.loss(row), ticket) for ticket, row in enumerate(removable)]
        heapq.heapify(heap)
        removals: list[int] = []
        while len(removals) < task.surplus:
            known_loss, ticket = heapq.heappop(heap)
            row = rows[ticket]
            loss = stairs.loss(row)
            if loss > known_loss:
                heapq.heappush(heap, (loss, ticket))
            else:
                removals.append(row)
                stairs.remove(row)
        return np.array(removals, np.int64)

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        losses = np.full(len(present), np.inf)
        for front in pool.fronts:
            rows = front[present[front]]
            gains = pool.gains[rows]
            stairs = _Staircase(f1=gains[:, 0], f2=gains[:, -1])
            losses[rows] = [stairs.loss(place) for place in range(len(rows))]
        return {"HV loss": losses}

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        cost = self.criteria(pool, present)["HV loss"][row]
        if math.isinf(cost):
            return Reason(", as only the ends of its front were left")
        return Reason(", whose loss costs the least hypervolume, {}", (cost,))


def _exact_or_scaled(column: Floats) -> Floats:
    """Return whole numbers, or else scale the column, so that no product overflows or vanishes."""
    whole = as_whole_numbers(column)
    if whole is not None:
        return whole
    _, exponent = np.frexp(np.ptp(column))
    scaled: Floats = np.ldexp(column, -exponent)
    return scaled


RULE = SmsEmoa()
