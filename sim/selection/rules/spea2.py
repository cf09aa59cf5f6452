"""Zitzler, Laumanns and Thiele (2001): remove the row whose rising list of distances to the
others comes first in dictionary order."""

import heapq

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.selection.exact import values_and_weights
from sim.selection.neighbours import Neighbours, two_nearest
from sim.selection.rule import BuiltInRule, Criteria, Ranked, Reason

MOST_ROWS = 30_000
MOST_ROWS_IN_A_PLANE = 100_000
# Distances held for all rows together. Lists that agree beyond a row's share count as tied.
DISTANCE_BUDGET = 16_000_000
FIRST_DEPTH = 3


class Spea2(BuiltInRule):
    title = "SPEA2 rule"
    criteria_title = "Nearest distances"
    manner = "each the one that is nearest to the others"

    def removals(self, front: Ranked, count: int, tickets: Integers, spared: int) -> Integers:
        """The heap holds the start of each list, which can only be too small: a removal raises
        lists, and a shorter one comes first. So only the top needs to be brought up to date."""
        size, objectives = front.points.shape
        limit = MOST_ROWS if objectives > 2 else MOST_ROWS_IN_A_PLANE
        if size > limit:
            raise ValueError(
                f"the spea2 rule cuts a front of at most {limit:,} points of "
                f"{objectives} objectives, and this one has {size:,}"
            )
        values, weights = values_and_weights(front.points)
        scaled = (values - values.min(axis=0)) * weights if len(weights) else np.zeros((size, 1))
        neighbours = Neighbours(scaled)
        rows = tickets.tolist()
        heap = [(b"", ticket) for ticket in range(len(rows) - spared)]
        removals: list[int] = []
        while len(removals) < count:
            known, ticket = heapq.heappop(heap)
            deepest = min(neighbours.count - 1, DISTANCE_BUDGET // size)
            # Lists that were measured while there were more points can be longer than any is now.
            while heap and len(heap[0][0]) > 8 * deepest:
                heapq.heapreplace(heap, (heap[0][0][: 8 * deepest], heap[0][1]))
            depth = min(max(len(known) // 8, FIRST_DEPTH), deepest)
            start = _start_of_list(neighbours, rows[ticket], depth)
            while heap and depth < deepest and heap[0][0].startswith(start):
                depth = min(4 * depth, deepest)
                start = _start_of_list(neighbours, rows[ticket], depth)
            if heap and (start, ticket) > heap[0]:
                heapq.heappush(heap, (start, ticket))
            else:
                removals.append(rows[ticket])
                neighbours.remove(rows[ticket])
        return np.array(removals, np.int64)

    def goes_by_front(self, pool: Ranked) -> bool:
        return not pool.in_kernel

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        nearest, second, raw = np.full((3, len(present)), np.nan)
        for rows, points in _rivals(pool):
            here = present[rows]
            nearest[rows[here]], second[rows[here]] = np.sqrt(two_nearest(points[here]))
        if not (pool.in_kernel and pool.ranks.any()):
            return {"nearest": nearest, "second": second}
        raw[present] = _raw_fitness(pool.gains[present], pool.ranks[present])
        return {"nearest": nearest, "second": second, "raw fit": raw}

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        if pool.in_kernel and pool.ranks[row]:
            raw = self.criteria(pool, present)["raw fit"][row]
            return Reason(", as none is more heavily dominated (raw fitness {})", (raw,))
        rows, points = next(group for group in _rivals(pool) if row in group[0])
        is_other = present[rows] & (rows != row)
        distances = np.sqrt(((points[is_other] - points[rows == row]) ** 2).sum(axis=1))
        if len(distances) == 0:
            return Reason(", the last of its front")
        rival = int(rows[is_other][distances.argmin()])
        least = distances.min()
        if least == 0:
            return Reason(", as it stood on the same point as △", rival=rival)
        return Reason(", as it was just {} from △ {rival}, and no two were closer", (least,), rival)


def _start_of_list(neighbours: Neighbours, row: int, depth: int) -> bytes:
    """Big-endian doubles of one sign compare as their bytes do."""
    return neighbours.distances(row, depth).astype(">f8").tobytes()


def _rivals(pool: Ranked) -> list[tuple[Integers, Floats]]:
    """The groups of rows within which distances are taken, with their scaled points."""
    groups = []
    feasible = np.flatnonzero(~np.isnan(pool.gains[:, 0]))
    for rows in [feasible] * bool(len(feasible)) if pool.in_kernel else pool.fronts:
        points = pool.gains[rows].astype(float)
        ranges = np.ptp(points, axis=0)
        groups.append((rows, points if pool.unscaled else points / np.where(ranges, ranges, 1)))
    return groups


def _raw_fitness(gains: Numbers, ranks: Integers) -> Integers:
    """Each distinct dominated point is held against all the others."""
    # The infeasible stand below all others, in the order of their ranks.
    gains = np.where(np.isnan(gains), -1e200 * (1 + ranks[:, None]), gains)
    points, first, back, copies = np.unique(
        gains, return_index=True, return_inverse=True, return_counts=True, axis=0
    )
    dominated = np.flatnonzero(ranks[first]).tolist()
    columns = np.ascontiguousarray(points.T)
    strengths, raw = np.zeros((2, len(points)), np.int64)

    def dominators(index: int) -> Flags:
        found: Flags = (columns[0] >= columns[0, index]) & (columns[1] >= columns[1, index])
        found[index] = False
        return found

    for index in dominated:
        strengths += copies[index] * dominators(index)
    for index in dominated:
        raw[index] = (strengths * copies)[dominators(index)].sum()
    return raw[back.reshape(-1)]


RULE = Spea2()
