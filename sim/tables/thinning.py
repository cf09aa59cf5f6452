"""Keeping K of a user's points, and measuring what was kept."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.measures import spread
from sim.measures.coverage import Coverage
from sim.measures.evenness import Evenness, evenness_of, gaps_of
from sim.selection.points import ranked, removal_order
from sim.selection.trace import Trace

REFERENCE_MARGIN = 0.1
# Distances between removed and kept rows: in all, and at a time.
MOST_PAIRS = 10**9
PAIRS_AT_A_TIME = 10**6
# By the number of objectives: the most points whose hypervolume takes well under a second.
QUICK_SPANNING_TREE = 5000


class Thinning:
    """Copies go first. The distinct points, each in its first row, then face the selection."""

    def __init__(
        self, points: Floats, maximised: Sequence[bool], seed: int, reference: Floats | None = None
    ) -> None:
        self._reference = reference
        self._seed = seed
        self._signs = np.where(maximised, -1.0, 1.0)
        order = np.lexsort(points.T)
        is_first = np.append(True, np.any(points[order[1:]] != points[order[:-1]], axis=1))
        first_rows = np.empty(len(points), np.int64)
        first_rows[order] = order[is_first][np.cumsum(is_first) - 1]
        self.distinct_rows = np.sort(order[is_first])
        self.points = points[self.distinct_rows]
        self._pool = ranked(self.points, list(maximised))
        self.ranks = self._pool.ranks
        self.varies = np.ptp(self.points, axis=0) > 0
        self.row_ranks = self.ranks[np.searchsorted(self.distinct_rows, first_rows)]
        copies = np.flatnonzero(first_rows != np.arange(len(points)))
        self._copies_best_first = copies[np.argsort(self.row_ranks[copies], kind="stable")]

    @property
    def reference(self) -> Floats:
        """By default the first front's worst values, worsened by a tenth of their range."""
        if self._reference is not None:
            return self._reference
        costs = self.points[self.ranks == 0] * self._signs
        ranges = np.ptp(costs, axis=0)
        worst = costs.max(axis=0)
        reference: Floats = worst + REFERENCE_MARGIN * np.where(
            ranges, ranges, np.where(worst, abs(worst), 1)
        )
        return reference * self._signs

    @property
    def measured(self) -> Flags:
        """Those that count for the hypervolume: all if files are to be compared, else that vary."""
        counted: Flags = self.varies | (self._reference is not None)
        return counted

    def trace(self, keep: int, rule: str) -> Trace:
        removals = removal_order(self._pool, keep, rule, self._seed, self._best_rows(keep))
        return Trace(self._pool, removals, rule)

    def _best_rows(self, keep: int) -> list[int]:
        """A non-dominated row that is best for each objective, if so many may stay."""
        front = np.flatnonzero(self.ranks == 0)
        varying = np.flatnonzero(self.varies)
        costs = (self.points[front] * self._signs).T
        # Of equals, the one at the end of the objective's sorted list, which crowding spares too.
        equals = [
            front[costs[c] == costs[c].min()][:: int(self._signs[c])].tolist() for c in varying
        ]
        best = {rows[0] for rows in equals}
        if len(best) > keep:
            best = set()
            for rows in sorted(equals, key=len):
                if best.isdisjoint(rows):
                    best.add(
                        Counter(
                            row for each in equals for row in set(each) & set(rows)
                        ).most_common(1)[0][0]
                    )
        return sorted(best) if len(best) <= keep else []

    def kept_rows(self, keep: int, trace: Trace) -> Integers:
        copies = self._copies_best_first[: max(keep - len(self.points) + len(trace.removals), 0)]
        return np.sort(np.concatenate([np.delete(self.distinct_rows, trace.removals), copies]))

    def _best_costs(self, trace: Trace, removals: int) -> Floats:
        best = trace.present_after(removals) & (self.ranks == 0)
        costs: Floats = (self.points[best] * self._signs)[:, self.varies]
        return costs

    def hypervolume(self, trace: Trace, removals: int) -> float | None:
        """None where it would be slow."""
        best = trace.present_after(removals) & (self.ranks == 0)
        costs = (self.points[best] * self._signs)[:, self.measured]
        return spread.hypervolume(costs, (self.reference * self._signs)[self.measured])

    def largest_gap(self, trace: Trace, removals: int) -> float | None:
        """For two objectives: the longest step between neighbouring non-dominated points, with
        each objective scaled to the range of the whole first front."""
        costs = self._best_costs(trace, removals)
        if costs.shape[1] != 2 or len(costs) < 2:
            return None
        front, ends = (each[np.argsort(each[:, 0])] for each in (costs, self._best_costs(trace, 0)))
        return Coverage.of_reals(front, ends, np.zeros(0)).width()

    def evenness(self, trace: Trace, removals: int) -> Evenness | None:
        """None for fewer than three points, and where it would be slow."""
        costs = self._best_costs(trace, removals)
        is_slow = costs.shape[1] > 2 and len(costs) > QUICK_SPANNING_TREE
        return None if is_slow or len(costs) < 3 else evenness_of(gaps_of(costs))

    def farthest_row(self, trace: Trace) -> float | None:
        """The largest distance from a non-dominated row to its nearest kept one, scaled likewise.

        None where it would be slow.
        """
        front = self._best_costs(trace, 0)
        ranges = np.ptp(front, axis=0)
        scaled = (front - front.min(axis=0)) / np.where(ranges, ranges, 1)
        is_kept = trace.present_after(len(trace.removals))[self.ranks == 0]
        kept = scaled[is_kept]
        removed = scaled[~is_kept]
        if len(removed) == 0:
            return 0.0
        if front.shape[1] == 2:
            kept = kept[np.argsort(kept[:, 0])]
            places = np.searchsorted(kept[:, 0], removed[:, 0])
            sides = (
                np.hypot(*(kept.take(places - side, axis=0, mode="clip") - removed).T)
                for side in (0, 1)
            )
            return float(np.minimum(*sides).max())
        if len(kept) * len(removed) > MOST_PAIRS:
            return None
        lengths = (kept**2).sum(axis=1)
        parts = -(-len(kept) * len(removed) // PAIRS_AT_A_TIME)
        worst = max(
            ((lengths - 2 * part @ kept.T).min(axis=1) + (part**2).sum(axis=1)).max()
            for part in np.array_split(removed, min(parts, len(removed)))
        )
        return math.sqrt(max(worst, 0))
