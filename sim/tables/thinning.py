"""Keeping K of a user's points, and measuring what was kept."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.fronts.coverage import Coverage
from sim.fronts.evenness import Evenness, evenness_of, gaps_of
from sim.indicators import volume
from sim.indicators.base import Reading
from sim.selection.points import ranked
from sim.selection.trace import Trace, traced

REFERENCE_MARGIN = 0.1
# Distances between removed and kept rows: in all, and at a time.
MAX_PAIRS = 10**9
PAIRS_AT_A_TIME = 10**6
# With more than two objectives, evenness takes a spanning tree, which is slow for more points.
QUICK_SPANNING_TREE = 5000


class Thinning:
    """The thinning of a user's points.

    Copies go first. The distinct points, each in its first row, then face the selection.
    """

    def __init__(
        self, points: Floats, maximised: Sequence[bool], seed: int, reference: Floats | None = None
    ) -> None:
        self._reference = reference
        self._seed = seed
        self._signs = np.where(maximised, -1.0, 1.0)
        first_rows = _first_equal_rows(points)
        is_copy = first_rows != np.arange(len(points))
        self.distinct_rows = np.flatnonzero(~is_copy)
        self.points = points[self.distinct_rows]
        self._pool = ranked(self.points, list(maximised))
        self.ranks = self._pool.ranks
        self.varies = np.ptp(self.points, axis=0) > 0
        self.row_ranks = self.ranks[np.searchsorted(self.distinct_rows, first_rows)]
        copies = np.flatnonzero(is_copy)
        self._copies_best_first = copies[np.argsort(self.row_ranks[copies], kind="stable")]

    @property
    def reference(self) -> Floats:
        """The hypervolume's reference point.

        By default it is the first front's worst values, worsened by a tenth of their range.
        """
        if self._reference is not None:
            return self._reference
        costs = self.points[self.ranks == 0] * self._signs
        ranges = np.ptp(costs, axis=0)
        worst = costs.max(axis=0)
        magnitudes = np.where(worst != 0, abs(worst), 1)
        scales = np.where(ranges != 0, ranges, magnitudes)
        reference: Floats = worst + REFERENCE_MARGIN * scales
        return reference * self._signs

    @property
    def measured(self) -> Flags:
        """The objectives that count for the hypervolume.

        With a given reference point all do, so that files can be compared; else those that vary.
        """
        counted: Flags = self.varies | (self._reference is not None)
        return counted

    def trace(self, keep: int, rule: str) -> Trace:
        return traced(self._pool, keep, rule, self._seed, self._best_rows(keep))

    def _best_rows(self, keep: int) -> list[int]:
        """Return a non-dominated row that is best for each objective, if so many may stay."""
        front = np.flatnonzero(self.ranks == 0)
        costs = self.points[front] * self._signs
        ties = []
        for objective in np.flatnonzero(self.varies):
            column = costs[:, objective]
            tied_rows = front[column == column.min()].tolist()
            # Prefer the one at the end of the objective's sorted list, which crowding spares too.
            if self._signs[objective] < 0:
                tied_rows.reverse()
            ties.append(tied_rows)
        best = {tied_rows[0] for tied_rows in ties}
        if len(best) > keep:
            best = _few_rows_covering(ties)
        return sorted(best) if len(best) <= keep else []

    def kept_rows(self, keep: int, trace: Trace) -> Integers:
        """Return the rows that stay. Copies fill the room that the distinct points leave."""
        distinct = np.delete(self.distinct_rows, trace.removals)
        room = max(keep - len(distinct), 0)
        copies = self._copies_best_first[:room]
        return np.sort(np.concatenate([distinct, copies]))

    def _front_costs(self, trace: Trace, removals: int, objectives: Flags) -> Floats:
        """Return the non-dominated points left after so many removals, to be minimised."""
        is_left = trace.present_after(removals) & (self.ranks == 0)
        costs: Floats = self.points[is_left] * self._signs
        return costs[:, objectives]

    def hypervolume(self, trace: Trace, removals: int) -> Reading:
        """Return the hypervolume after so many removals; NaN with fewer than two objectives."""
        if self.measured.sum() < 2:
            return Reading(np.nan)
        costs = self._front_costs(trace, removals, self.measured)
        reference = self.reference * self._signs
        return volume.hypervolume(costs, reference[self.measured])

    def largest_gap(self, trace: Trace, removals: int) -> float | None:
        """Return the longest step between neighbouring non-dominated points, for two objectives.

        Each objective is scaled to the range of the whole first front.
        """
        costs = self._front_costs(trace, removals, self.varies)
        if costs.shape[1] != 2 or len(costs) < 2:
            return None
        whole_front = self._front_costs(trace, 0, self.varies)
        coverage = Coverage.of_reals(_sorted_by_f1(costs), _sorted_by_f1(whole_front), np.zeros(0))
        return coverage.width()

    def evenness(self, trace: Trace, removals: int) -> Evenness | None:
        """Return the evenness, or None for fewer than three points and where it would be slow."""
        costs = self._front_costs(trace, removals, self.varies)
        is_slow = costs.shape[1] > 2 and len(costs) > QUICK_SPANNING_TREE
        if is_slow or len(costs) < 3:
            return None
        return evenness_of(gaps_of(costs))

    def farthest_row(self, trace: Trace) -> float | None:
        """Return the largest distance from a non-dominated row to its nearest kept one.

        Each objective is scaled to the range of the first front. Return None where it would be
        slow.
        """
        front = self._front_costs(trace, 0, self.varies)
        ranges = np.ptp(front, axis=0)
        scaled = (front - front.min(axis=0)) / np.where(ranges != 0, ranges, 1)
        is_kept = trace.present_after(len(trace.removals))[self.ranks == 0]
        kept = scaled[is_kept]
        removed = scaled[~is_kept]
        if len(removed) == 0:
            return 0.0
        if front.shape[1] == 2:
            return _farthest_in_plane(removed, kept)
        if len(kept) * len(removed) > MAX_PAIRS:
            return None
        return _farthest_by_all_pairs(removed, kept)


def _first_equal_rows(points: Floats) -> Integers:
    """Return, for each row, the first row that holds the same point."""
    order = np.lexsort(points.T)
    differs_from_previous = np.any(points[order[1:]] != points[order[:-1]], axis=1)
    starts_group = np.append(True, differs_from_previous)
    groups = np.cumsum(starts_group) - 1
    first_rows = np.empty(len(points), np.int64)
    first_rows[order] = order[starts_group][groups]
    return first_rows


def _few_rows_covering(groups: list[list[int]]) -> set[int]:
    """Choose a row of every group, greedily preferring those that are in many groups."""
    chosen: set[int] = set()
    for rows in sorted(groups, key=len):
        if chosen.isdisjoint(rows):
            memberships: Counter[int] = Counter()
            for group in groups:
                memberships.update(set(group) & set(rows))
            row, _ = memberships.most_common(1)[0]
            chosen.add(row)
    return chosen


def _sorted_by_f1(points: Floats) -> Floats:
    return points[np.argsort(points[:, 0])]


def _farthest_in_plane(removed: Floats, kept: Floats) -> float:
    # On a front of two objectives, the nearest kept point is a neighbour in f1.
    kept = _sorted_by_f1(kept)
    places = np.searchsorted(kept[:, 0], removed[:, 0])
    to_right = kept.take(places, axis=0, mode="clip") - removed
    to_left = kept.take(places - 1, axis=0, mode="clip") - removed
    right_distances = np.hypot(to_right[:, 0], to_right[:, 1])
    left_distances = np.hypot(to_left[:, 0], to_left[:, 1])
    return float(np.minimum(right_distances, left_distances).max())


def _farthest_by_all_pairs(removed: Floats, kept: Floats) -> float:
    kept_squares = (kept**2).sum(axis=1)
    batches = math.ceil(len(kept) * len(removed) / PAIRS_AT_A_TIME)
    largest_square = 0.0
    for batch in np.array_split(removed, min(batches, len(removed))):
        # |k - r|² = |k|² - 2 r·k + |r|², whose last term is the same for every kept point k.
        nearest = (kept_squares - 2 * batch @ kept.T).min(axis=1)
        squares = nearest + (batch**2).sum(axis=1)
        largest_square = max(largest_square, squares.max())
    return math.sqrt(largest_square)
