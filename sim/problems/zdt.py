"""The problems of Zitzler, Deb and Thiele (2000), with the set-up of Deb et al. (2002)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim.arrays import Floats
from sim.kernel import state
from sim.problems.landscape import Objective
from sim.problems.real import RealLandscape

FRONT_POINTS = 1000
FINE_POINTS = 200_001


@dataclass(frozen=True)
class Zdt1(RealLandscape):
    title = "ZDT1"
    kernel_code = state.ZDT1
    variables = 30
    objectives = Objective("f1", "", False), Objective("f2", "", False)
    usual_mating = "tournament"
    reference = 1.1, 1.1
    least_f1 = 0.0

    def f2_at_best(self, f1: Floats) -> Floats:
        """Where g = 1."""
        return 1 - np.sqrt(f1)

    @cached_property
    def bounds(self) -> Floats:  # type: ignore[override]
        return np.repeat([[0.0], [1.0]], self.variables, axis=1)

    @cached_property
    def known_front(self) -> Floats:
        """Evenly spaced along its length, with both ends of every piece."""
        f1 = self.least_f1 + (1 - self.least_f1) * np.linspace(0, 1, FINE_POINTS) ** 2
        f2 = self.f2_at_best(f1)
        kept = np.flatnonzero(f2 <= np.minimum.accumulate(f2))
        points = np.column_stack([f1, f2])[kept]
        is_jump = np.diff(kept) > 1
        along = np.cumsum([0, *np.where(is_jump, 0, np.hypot(*np.diff(points, axis=0).T))])
        even = np.searchsorted(along, np.linspace(0, along[-1], FRONT_POINTS))
        ends = np.flatnonzero(is_jump)
        front: Floats = points[np.unique(np.concatenate([even, ends, ends + 1]))]
        return front


class Zdt2(Zdt1):
    title = "ZDT2"
    kernel_code = state.ZDT2

    def f2_at_best(self, f1: Floats) -> Floats:
        return 1 - f1**2


class Zdt3(Zdt1):
    title = "ZDT3"
    kernel_code = state.ZDT3

    def f2_at_best(self, f1: Floats) -> Floats:
        ripple: Floats = f1 * np.sin(10 * np.pi * f1)
        return super().f2_at_best(f1) - ripple


class Zdt4(Zdt1):
    title = "ZDT4"
    kernel_code = state.ZDT4
    variables = 10

    @cached_property
    def bounds(self) -> Floats:  # type: ignore[override]
        return np.array([[0.0] + [-5.0] * 9, [1.0] + [5.0] * 9])


class Zdt6(Zdt2):
    title = "ZDT6"
    kernel_code = state.ZDT6
    variables = 10
    # f1 is least where tan(6πx) = 9π.
    _angle = float(np.arctan(9 * np.pi))
    least_f1 = float(1 - np.exp(-4 * _angle / (6 * np.pi)) * np.sin(_angle) ** 6)
