"""Fronts with real-valued objectives. There a population's non-dominated points are its front."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.fronts.base import Front, Point, Span
from sim.fronts.coverage import Coverage
from sim.fronts.geometry import NO_HOLES, staircase, steps
from sim.fronts.tree_coverage import TreeCoverage

# A step along the known front that is this many times the median one is a hole in it.
HOLE_FACTOR = 20


class RealFront(Front):
    def __init__(
        self, maximised: Sequence[bool], true_points: Floats | Callable[[], Floats] | None = None
    ) -> None:
        """The true front's points may come from a function, which is called on first use."""
        self._maximised = tuple(maximised)
        self._true_points = true_points
        # They turn objectives into gains, which are maximised, and back.
        self.signs: Floats = np.where(self._maximised, 1.0, -1.0)

    def __getstate__(self) -> dict[str, Any]:
        """What is cached can be large, and is worked out again."""
        return {name: value for name, value in vars(self).items() if not hasattr(type(self), name)}

    @property
    def _is_plane(self) -> bool:
        return len(self._maximised) == 2

    @property
    def is_known(self) -> bool:
        return callable(self._true_points) or len(self.known_points) > 0

    @cached_property
    def known_points(self) -> Floats:
        """Many points of the true front by rising f1; none if it is unknown."""
        given = self._true_points() if callable(self._true_points) else self._true_points
        if given is not None and len(best := self.best(given)) > 1:
            return best
        return np.zeros((0, len(self._maximised)))

    @cached_property
    def hole_ends(self) -> Floats:
        front = self.known_points
        if len(front) < 3 or not self._is_plane:
            return NO_HOLES
        lengths = steps(front, np.ptp(front, axis=0))
        starts = np.flatnonzero(lengths > HOLE_FACTOR * np.median(lengths))
        return np.stack([front[starts], front[starts + 1]], axis=1)

    @property
    def holes(self) -> list[tuple[float, float]]:
        return [(start, end) for start, end in self.hole_ends[:, :, 0].tolist()]

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        shown = np.concatenate([_feasible(points), self.known_points])
        return tuple(_round_span(values) for values in shown.T)

    def sample(self, count: int) -> Numbers:
        front = self.known_points
        places = np.linspace(0, len(front) - 1, min(count, len(front))).round().astype(int)
        return front.take(places, axis=0)

    def holds(self, points: Numbers) -> Flags:
        if self._is_plane:
            return _are_among(points, self.best(points))

        import moocore

        flags: Flags = ~np.isnan(points[:, 0])
        if flags.any():
            flags[flags] = moocore.is_nondominated(points[flags] * -self.signs, keep_weakly=True)
        return flags

    def best(self, points: Numbers) -> Floats:
        if self._is_plane:
            corners: Floats = staircase(_feasible(points) * self.signs) * self.signs
            return corners if self._maximised[0] else corners[::-1]
        rows = points[self.holds(points)]
        rows = rows[np.lexsort(rows.T[::-1])]
        differs_from_last = (np.diff(rows, axis=0, prepend=np.nan) != 0).any(axis=1)
        distinct: Floats = rows[differs_from_last]
        return distinct

    def coverage(self, points: Numbers, scale_of: Numbers | None = None) -> Coverage:
        best = self.best(points)
        feasible = _feasible(points)
        dominated = feasible[~self.holds(feasible)] if len(best) < len(feasible) else best[:0]
        ends = best if scale_of is None else self.best(scale_of)
        if self._is_plane:
            return Coverage.of_reals(best, ends, dominated[:, 0], self.hole_ends)
        return TreeCoverage.of(best, ends, dominated)


def point_beyond(points: Floats, signs: Floats, margin: float) -> Point:
    """Return the worst values of these points, worsened by a share of their range."""
    gains = points * signs
    worst = gains.min(axis=0)
    ranges = np.ptp(gains, axis=0)
    ranges = np.where(ranges, ranges, np.where(worst, abs(worst), 1))
    return tuple(map(_rounded, (worst - margin * ranges) * signs, ranges))


def _rounded(value: float, extent: float) -> float:
    """Round to six digits, and as many more as it lies orders of magnitude beyond its range."""
    digits = 6 + int(math.log10(max(abs(value) / extent, 1)))
    return float(f"{value:.{digits}g}")


def _feasible(points: Numbers) -> Numbers:
    feasible: Numbers = points[~np.isnan(points[:, 0])]
    return feasible


def _are_among(points: Numbers, best: Floats) -> Flags:
    if len(best) == 0:
        return np.zeros(len(points), bool)
    places = np.minimum(np.searchsorted(best[:, 0], points[:, 0]), len(best) - 1)
    is_best: Flags = (best[places, 0] == points[:, 0]) & (best[places, 1] == points[:, 1])
    return is_best


def _round_span(values: Floats) -> Span:
    """Widen their range to round numbers, so that an axis does not twitch with every frame."""
    low = float(values.min()) if len(values) else 0.0
    high = float(values.max()) if len(values) else 1.0
    extent = max(high - low, 1e-9 * abs(high), 1e-200) if high > low else abs(high) or 1.0
    step = 10.0 ** math.floor(math.log10(extent / 2))
    first = math.floor(low / step + 1e-9)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return Span(min(first * step, low), max(last * step, high))
