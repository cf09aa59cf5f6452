"""Zitzler, Laumanns and Thiele (2001): remove the row whose rising list of distances to the
others comes first in dictionary order."""

import heapq
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.selection.copies import DeepTie, distinct_rows, removals_of_copies
from sim.selection.exact import values_and_weights
from sim.selection.neighbours import Neighbours, two_nearest
from sim.selection.rule import BuiltInRule, Criteria, Merits, Ranked, Reason, Task

# Distances held for all rows together. Lists that agree beyond a row's share count as tied.
DISTANCE_BUDGET = 16_000_000
FIRST_DEPTH = 3
BYTES_PER_DISTANCE = 8


class _Group(NamedTuple):
    """Rows within which distances are taken, and their scaled points."""

    rows: Integers
    points: Floats


class _Queues(NamedTuple):
    """Copies have the same list, so of each point only the first ticket has to be measured."""

    first: list[int]
    # For a ticket, the next one of the same point.
    following: dict[int, int]
    gives_up_on_ties: bool = False


class Spea2(BuiltInRule):
    title = "SPEA2 rule"
    criteria_title = "Nearest distances"
    manner = "each the one that is nearest to the others"
    max_rows_in_plane = 100_000
    max_rows = 30_000

    def removals(self, pool: Ranked, task: Task) -> Integers:
        points = _with_equal_ranges(pool.points)
        candidates = np.arange(len(points) - task.spared)
        # The quick ways give up where a seed's choice could depend on the order of the work.
        with suppress(DeepTie):
            if gone := _removals_among_copies(points, task.surplus, task.tickets, candidates):
                return task.tickets[gone]
        gone = _removals_by_heap(
            points, task.surplus, task.tickets, _Queues(candidates.tolist(), {}), gone=[]
        )
        return task.tickets[gone]

    def goes_by_front(self, pool: Ranked) -> bool:
        return not pool.in_kernel

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        nearest = np.full(len(present), np.nan)
        second = np.full(len(present), np.nan)
        for group in _groups(pool):
            is_here = present[group.rows]
            rows = group.rows[is_here]
            distances = np.sqrt(two_nearest(group.points[is_here]))
            nearest[rows] = distances[0]
            second[rows] = distances[1]
        criteria: Criteria = {"nearest": nearest, "second": second}
        if pool.in_kernel and pool.ranks.any():
            raw = np.full(len(present), np.nan)
            raw[present] = _raw_fitness(pool.gains[present], pool.ranks[present])
            criteria["raw fit"] = raw
        return criteria

    def merits(self, pool: Ranked, stays: Flags) -> Merits | None:
        # The kernel's tournaments go by SPEA2's own fitness.
        if pool.in_kernel:
            return None
        return Merits("nearest distance", self.criteria(pool, stays)["nearest"])

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        if pool.in_kernel and pool.ranks[row]:
            raw = self.criteria(pool, present)["raw fit"][row]
            return Reason(", as none is more heavily dominated (raw fitness {})", (raw,))
        rows, points = next(group for group in _groups(pool) if row in group.rows)
        is_other = present[rows] & (rows != row)
        offsets = points[is_other] - points[rows == row]
        distances = np.sqrt((offsets**2).sum(axis=1))
        if len(distances) == 0:
            return Reason(", the last of its front")
        rival = int(rows[is_other][distances.argmin()])
        least = distances.min()
        if least == 0:
            return Reason(", as it stood on the same point as △", rival=rival)
        return Reason(", as it was just {} from △ {rival}, and no two were closer", (least,), rival)


def _removals_among_copies(
    points: Floats, count: int, tickets: Integers, candidates: Integers
) -> list[int]:
    """Return the tickets that go, or none if the points have no copies."""
    distinct, point_of_row = distinct_rows(points)
    size = len(points)
    if len(distinct) == size:
        return []
    point_of_ticket = point_of_row[tickets]
    gone = []
    has_whole_lists = size - 1 <= DISTANCE_BUDGET // size
    if len(candidates) == size and has_whole_lists:
        gone = removals_of_copies(distinct, point_of_ticket, count)
    if len(gone) == count:
        return gone

    waiting = np.delete(candidates, gone)
    by_point = waiting[np.argsort(point_of_ticket[waiting], kind="stable")]
    follows = np.diff(point_of_ticket[by_point], prepend=-1) == 0
    pairs = zip(by_point[:-1][follows[1:]].tolist(), by_point[follows].tolist(), strict=True)
    queues = _Queues(sorted(by_point[~follows].tolist()), dict(pairs), gives_up_on_ties=True)
    return _removals_by_heap(points, count, tickets, queues, gone)


def _removals_by_heap(
    points: Floats, count: int, tickets: Integers, queues: _Queues, gone: list[int]
) -> list[int]:
    """Return the tickets that go, in order, beginning with those that are `gone` already.

    The heap holds the start of each list, which can only be too small: a removal raises
    lists, and a shorter one comes first. So only the top needs to be brought up to date.
    """
    neighbours = Neighbours(points)
    rows = tickets.tolist()
    removals = list(gone)
    for ticket in gone:
        neighbours.remove(rows[ticket])
    heap = [(b"", ticket) for ticket in queues.first]
    while len(removals) < count:
        known_start, ticket = heapq.heappop(heap)
        row = rows[ticket]
        max_depth = min(neighbours.count - 1, DISTANCE_BUDGET // len(points))
        rival_start = _shorten_top(heap, max_depth)

        known_depth = len(known_start) // BYTES_PER_DISTANCE
        depth = min(max(known_depth, FIRST_DEPTH), max_depth)
        start = _start_of_list(neighbours, row, depth)
        while heap and depth < max_depth and rival_start.startswith(start):
            depth = min(4 * depth, max_depth)
            start = _start_of_list(neighbours, row, depth)

        if heap and (start, ticket) > heap[0]:
            heapq.heappush(heap, (start, ticket))
            continue
        if queues.gives_up_on_ties and start == rival_start and depth == neighbours.count - 1:
            raise DeepTie
        removals.append(ticket)
        neighbours.remove(row)
        if ticket in queues.following:
            heapq.heappush(heap, (start, queues.following[ticket]))
    return removals


def _with_equal_ranges(points: Floats) -> Floats:
    values, weights = values_and_weights(points)
    if len(weights) == 0:
        return np.zeros((len(points), 1))
    scaled: Floats = (values - values.min(axis=0)) * weights
    return scaled


def _shorten_top(heap: list[tuple[bytes, int]], max_depth: int) -> bytes:
    """Cut the list at the top of the heap to `max_depth` distances, and return it.

    Lists that were measured while there were more points can be longer than any is now.
    """
    max_bytes = BYTES_PER_DISTANCE * max_depth
    while heap:
        start, ticket = heap[0]
        if len(start) <= max_bytes:
            return start
        heapq.heapreplace(heap, (start[:max_bytes], ticket))
    return b""


def _start_of_list(neighbours: Neighbours, row: int, depth: int) -> bytes:
    """Return the row's smallest distances as bytes.

    Big-endian doubles of one sign compare as their bytes do.
    """
    return neighbours.distances(row, depth).astype(">f8").tobytes()


def _groups(pool: Ranked) -> list[_Group]:
    """Group the rows as the rule does: all feasible ones in the kernel, and else by front."""
    if not pool.in_kernel:
        return [_group_of(pool, front) for front in pool.fronts]
    feasible = np.flatnonzero(~np.isnan(pool.gains[:, 0]))
    if len(feasible) == 0:
        return []
    return [_group_of(pool, feasible)]


def _group_of(pool: Ranked, rows: Integers) -> _Group:
    points = pool.gains[rows].astype(float)
    if pool.unscaled:
        return _Group(rows, points)
    ranges = np.ptp(points, axis=0)
    return _Group(rows, points / np.where(ranges != 0, ranges, 1))


def _raw_fitness(gains: Numbers, ranks: Integers) -> Integers:
    """Return, for each row, the summed strengths of the rows that dominate it.

    Each distinct dominated point is held against all the others.
    """
    # The infeasible stand below all others, in the order of their ranks.
    gains = np.where(np.isnan(gains), -1e200 * (1 + ranks[:, None]), gains)
    points, first_rows, point_of_row, copies = np.unique(
        gains, return_index=True, return_inverse=True, return_counts=True, axis=0
    )
    dominated = np.flatnonzero(ranks[first_rows]).tolist()
    columns = np.ascontiguousarray(points.T)
    strengths = np.zeros(len(points), np.int64)
    raw = np.zeros(len(points), np.int64)

    def dominators(index: int) -> Flags:
        found: Flags = (columns[0] >= columns[0, index]) & (columns[1] >= columns[1, index])
        found[index] = False
        return found

    for index in dominated:
        strengths += copies[index] * dominators(index)
    for index in dominated:
        raw[index] = (strengths * copies)[dominators(index)].sum()
    return raw[point_of_row.reshape(-1)]


RULE = Spea2()
