"""One selection, removal by removal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.measures.coverage import Coverage, Gap
from sim.problems.landscape import Landscape
from sim.selection.crowding import distances_within


@dataclass(frozen=True, eq=False)
class Removal:
    row: int
    # It left with a whole dominated front, whatever its distance.
    dominated: bool
    initial_distance: float
    current_distance: float
    # Along the first objective: the distances to its two neighbours, if it had both.
    sides: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Step:
    """The pool after `number` removals."""

    number: int
    present: Flags
    distances: Floats
    changed: Flags
    latest: Removal | None
    next_row: int | None

    @property
    def focus(self) -> int:
        """The row to look at: the one just removed, or else the first to go."""
        return self.latest.row if self.latest else self.next_row or 0


@dataclass(frozen=True, eq=False)
class Trace:
    """A pool and the removals that an engine made in it. It explains them and decides nothing."""

    points: Numbers
    ranks: Integers
    removals: Integers
    rule: str
    # Rows before this one are parents; None if the pool has no ancestry.
    parents: int | None = None
    # None for points that come from no problem.
    landscape: Landscape | None = None

    @cached_property
    def initial_distances(self) -> Floats:
        distances = np.full(len(self.points), np.inf)
        by_rank = np.argsort(self.ranks, kind="stable")
        for rows in np.split(by_rank, np.cumsum(np.bincount(self.ranks))[:-1]):
            if len(rows) > 2:
                front = self.points[rows]
                distances[rows] = distances_within(front, np.ptp(front, axis=0))
        return distances

    @cached_property
    def is_offspring(self) -> Flags:
        return np.arange(len(self.points)) >= (self.parents or len(self.points))

    @cached_property
    def critical_rank(self) -> int:
        """The last front with a survivor."""
        return int(np.delete(self.ranks, self.removals).max())

    def present_after(self, removals: int) -> Flags:
        present = np.ones(len(self.points), bool)
        present[self.removals[:removals]] = False
        return present

    def coverage_after(self, removals: int) -> Coverage:
        assert self.landscape
        return self.landscape.coverage(self.points[self.present_after(removals)])

    def mei_after(self, removals: int) -> float:
        return self.coverage_after(removals).width()

    def removals_within(self, gap: Gap) -> Integers:
        """The numbers, from 1, of the removals that took a point of the front out of a gap."""
        assert self.landscape
        f1, on_front = self.points[:, 0], self.landscape.on_front(self.points)
        return np.flatnonzero((on_front & (f1 > gap.left) & (f1 < gap.right))[self.removals]) + 1

    def step(self, number: int) -> Step:
        present = self.present_after(number)
        distances = self._distances(present)
        next_row = int(self.removals[number]) if number < len(self.removals) else None
        if number == 0:
            return Step(0, present, distances, np.zeros_like(present), None, next_row)
        row = int(self.removals[number - 1])
        before = self._distances(self.present_after(number - 1))
        latest = Removal(
            row=row,
            dominated=bool(self.ranks[row] > self.critical_rank),
            initial_distance=float(self.initial_distances[row]),
            current_distance=float(before[row]),
            sides=self._sides(row, present),
        )
        return Step(number, present, distances, present & (distances != before), latest, next_row)

    def _distances(self, present: Flags) -> Floats:
        critical = self.ranks == self.critical_rank
        distances = self.initial_distances.copy()
        ranges = np.ptp(self.points[critical], axis=0)
        distances[critical & present] = distances_within(self.points[critical & present], ranges)
        return distances

    def _sides(self, row: int, present: Flags) -> tuple[float, float] | None:
        offsets = self.points[present & (self.ranks == self.ranks[row]), 0] - self.points[row, 0]
        below, above = -offsets[offsets <= 0], offsets[offsets >= 0]
        return (float(below.min()), float(above.min())) if len(below) and len(above) else None
