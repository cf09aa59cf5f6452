"""The front of OneMinMax and LOTZ."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import Flags, Numbers
from sim.fronts import theory
from sim.fronts.base import Front, Span
from sim.fronts.coverage import Coverage
from sim.fronts.geometry import distinct, staircase


@dataclass(frozen=True)
class IntegerLine(Front):
    """The n + 1 points with f1 + f2 = n, where both are maximised."""

    bits: int
    is_integer_line = True

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        span = Span(0, self.bits, whole=True)
        return span, span

    def sample(self, count: int) -> Numbers:
        f1 = np.linspace(0, self.bits, min(count, self.bits + 1)).round()
        return np.column_stack([f1, self.bits - f1])

    def holds(self, points: Numbers) -> Flags:
        is_optimal: Flags = points[:, 0] + points[:, 1] == self.bits
        return is_optimal

    def best(self, points: Numbers) -> Numbers:
        return staircase(points)

    def coverage(self, points: Numbers, scale_of: Numbers | None = None) -> Coverage:
        is_optimal = self.holds(points)
        held = distinct(points[is_optimal, 0])
        others = distinct(points[~is_optimal, 0])
        return Coverage.of_whole_numbers(held, others)

    @property
    def size(self) -> int:
        return self.bits + 1

    def missing(self, points: Numbers) -> Numbers:
        is_missing = np.ones(self.size, bool)
        is_missing[points[self.holds(points), 0].astype(int)] = False
        f1 = np.flatnonzero(is_missing)
        return np.column_stack([f1, self.bits - f1])

    def best_gap(self, population: int) -> int:
        return theory.best_mei(self.bits, population)
