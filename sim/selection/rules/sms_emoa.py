"""Beume, Naujoks and Emmerich (2007): remove the row whose loss costs the least hypervolume."""

import heapq
import math

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.selection.exact import as_whole_numbers
from sim.selection.rule import Criteria, Ranked, Reason, Rule

END = -1


class SmsEmoa(Rule):
    title = "SMS-EMOA rule"
    criteria_title = "Hypervolume contributions"
    manner = "each the one that adds the least hypervolume"
    most_objectives = 2

    def removals(self, front: Ranked, count: int, tickets: Integers, spared: int) -> Integers:
        """O(N log N). A removal only raises costs, so a row is updated when it comes up."""
        gains, order = front.gains, np.argsort(front.gains[:, 0], kind="stable")
        f1, f2 = (_exact_or_scaled(column).tolist() for column in (gains[:, 0], gains[:, -1]))
        before, after = np.full((2, len(gains)), END)
        before[order[1:]], after[order[:-1]] = order[:-1], order[1:]
        left_of, right_of, rows = before.tolist(), after.tolist(), tickets.tolist()

        def cost(row: int) -> float:
            left, right = left_of[row], right_of[row]
            if any(other != END and f1[other] == f1[row] for other in (left, right)):
                return 0
            if END in (left, right):
                return math.inf
            return float(abs((f1[row] - f1[left]) * (f2[row] - f2[right])))

        heap = [(cost(row), ticket) for ticket, row in enumerate(rows[: len(rows) - spared])]
        heapq.heapify(heap)
        removals: list[int] = []
        while len(removals) < count:
            known, ticket = heapq.heappop(heap)
            if cost(row := rows[ticket]) > known:
                heapq.heappush(heap, (cost(row), ticket))
                continue
            removals.append(row)
            if left_of[row] != END:
                right_of[left_of[row]] = right_of[row]
            if right_of[row] != END:
                left_of[right_of[row]] = left_of[row]
        return np.array(removals, np.int64)

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        costs = np.full(len(present), np.inf)
        for front in pool.fronts:
            rows = front[present[front]]
            rows = rows[np.argsort(pool.gains[rows, 0], kind="stable")]
            steps = np.diff(pool.gains[rows], axis=0).astype(float)
            costs[rows[1:-1]] = steps[:-1, 0] * -steps[1:, -1]
            is_copy = steps[:, 0] == 0
            costs[rows[1:][is_copy]] = costs[rows[:-1][is_copy]] = 0
        return {"HV loss": costs}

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
