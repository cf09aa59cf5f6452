"""Keeping K of a user's points, and measuring what was kept."""

import math
from collections.abc import Sequence

import moocore
import numpy as np

from sim.arrays import Floats, Integers
from sim.selection.points import ranked, removal_order
from sim.selection.trace import Trace

REFERENCE_MARGIN = 0.1
# By the number of objectives: the most points whose hypervolume takes well under a second.
QUICK_HYPERVOLUME = {1: 0, 2: math.inf, 3: math.inf, 4: 20_000, 5: 2000, 6: 500, 7: 150, 8: 60}


class Thinning:
    """Copies go first. The distinct points, each in its first row, then face the selection."""

    def __init__(self, points: Floats, maximised: Sequence[bool], seed: int) -> None:
        self._seed, self._signs = seed, np.where(maximised, -1.0, 1.0)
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
        """The worst value of each objective, worsened by a tenth of its range."""
        costs = self.points * self._signs
        reference: Floats = costs.max(axis=0) + REFERENCE_MARGIN * np.ptp(costs, axis=0)
        return reference * self._signs

    def trace(self, keep: int, rule: str) -> Trace:
        removals = removal_order(self._pool, keep, rule, self._seed)
        return Trace(self._pool, removals, rule)

    def kept_rows(self, keep: int, trace: Trace) -> Integers:
        copies = self._copies_best_first[: max(keep - len(self.points), 0)]
        return np.sort(np.concatenate([np.delete(self.distinct_rows, trace.removals), copies]))

    def _best_costs(self, trace: Trace, removals: int) -> Floats:
        best = trace.present_after(removals) & (self.ranks == 0)
        costs: Floats = (self.points[best] * self._signs)[:, self.varies]
        return costs

    def hypervolume(self, trace: Trace, removals: int) -> float | None:
        """Over the objectives that vary; None where it would be slow."""
        costs = self._best_costs(trace, removals)
        if len(costs) > QUICK_HYPERVOLUME.get(costs.shape[1], 0):
            return None
        return float(moocore.hypervolume(costs, ref=(self.reference * self._signs)[self.varies]))

    def largest_gap(self, trace: Trace, removals: int) -> float | None:
        """For two objectives: the longest step between neighbouring non-dominated points, with
        each objective scaled to the range of the whole first front."""
        costs = self._best_costs(trace, removals)
        if costs.shape[1] != 2 or len(costs) < 2:
            return None
        steps = np.diff(costs[np.argsort(costs[:, 0])], axis=0)
        return float(np.hypot(*(steps / np.ptp(self._best_costs(trace, 0), axis=0)).T).max())
