"""Problems with real-valued objectives. The front of a population is its non-dominated points."""

import math
from functools import cached_property

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.measures import indicators, spread
from sim.measures.coverage import Coverage
from sim.measures.tree_coverage import TreeCoverage
from sim.problems.landscape import EVENNESS, Landscape, Point, Reading, Span

# A step along the known front that is this many times the median one is a hole in it.
HOLE_FACTOR = 20


class RealLandscape(Landscape):
    bits: int | None = None
    usual_population = 100
    most_population = 10_000
    usual_generations = 250
    climbs = True
    is_whole = False
    judged_by = ("unevenness", "gap", "hypervolume")
    gap_name = "gap"
    gap_title = "widest gap"
    front_words = "non-dominated", "dominated"
    label_width = 7

    @property
    def known_front(self) -> Floats:
        """Many points of the true front by rising f1; none if it is unknown."""
        return np.zeros((0, len(self.objectives)))

    @cached_property
    def measures(self) -> dict[str, str]:  # type: ignore[override]
        against_front = {"spread": "spread Δ", "igd_plus": "IGD+"} if len(self.known_front) else {}
        if self.has_many_objectives:
            against_front.pop("spread", None)
        return {"hypervolume": "hypervolume", **against_front, **EVENNESS}

    @cached_property
    def _holes(self) -> Floats:
        """Both ends of each, shaped (holes, 2, 2)."""
        front = self.known_front
        if len(front) < 3 or self.has_many_objectives:
            return spread.NO_HOLES
        steps = np.hypot(*(np.diff(front, axis=0) / np.ptp(front, axis=0)).T)
        starts = np.flatnonzero(steps > HOLE_FACTOR * np.median(steps))
        return np.stack([front[starts], front[starts + 1]], axis=1)

    @property
    def holes(self) -> list[tuple[float, float]]:
        return [(start, end) for start, end in self._holes[:, :, 0].tolist()]

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        shown = np.concatenate([_usable(points), self.known_front])
        return tuple(map(_round_span, shown.T))

    def true_front(self, count: int) -> Numbers:
        front = self.known_front
        places = np.linspace(0, len(front) - 1, min(count, len(front))).round().astype(int)
        return front.take(places, axis=0)

    def on_front(self, points: Numbers) -> Flags:
        if not self.has_many_objectives:
            return _are_among(points, self._best(points))
        import moocore

        flags = ~np.isnan(points[:, 0])
        if flags.any():
            flags[flags] = moocore.is_nondominated(points[flags] * -self.signs, keep_weakly=True)
        return np.asarray(flags)

    def coverage(self, points: Numbers, scale_of: Numbers | None = None) -> Coverage:
        best = self._best(points)
        usable = _usable(points)
        others = usable[~self.on_front(usable)] if len(best) < len(usable) else best[:0]
        ends = best if scale_of is None else self._best(scale_of)
        if self.has_many_objectives:
            return TreeCoverage.of(best, ends, others)
        return Coverage.of_reals(best, ends, others[:, 0], self._holes)

    def reading(self, name: str, points: Numbers, reference: Point) -> Reading:
        best = self._best(points)
        if name == "hypervolume" and self.has_many_objectives:
            volume = spread.hypervolume(best * -self.signs, reference * -self.signs)
            return Reading(math.nan if volume is None else volume)
        if name == "hypervolume":
            gains = indicators.staircase(best * self.signs)
            (first, second) = reference * self.signs
            above = gains[(gains[:, 0] > first) & (gains[:, 1] > second)]
            return Reading(indicators.area_of_staircase(above, (first, second)))
        if len(best) == 0:
            return Reading(math.inf)
        if name == "spread":
            return Reading(spread.delta(best, self.known_front, self._holes))
        return Reading(spread.igd_plus(best * self.signs, self.known_front * self.signs))

    def advance_between(self, before: Numbers, now: Numbers) -> float:
        best = self._best(now)
        if len(best) < 2:
            return 0.0
        corner = self.reference_beyond(best, 0)
        earlier, later = (self.reading("hypervolume", each, corner).value for each in (before, now))
        share = (later - earlier) / (float(np.prod(np.ptp(best, axis=0))) or math.inf)
        return 0.0 if math.isnan(share) else share

    def _best(self, points: Numbers) -> Floats:
        """The distinct non-dominated points, by rising f1."""
        if self.has_many_objectives:
            rows = points[self.on_front(points)]
            rows = rows[np.lexsort(rows.T[::-1])]
            distinct: Floats = rows[(np.diff(rows, axis=0, prepend=np.nan) != 0).any(axis=1)]
            return distinct
        best: Floats = indicators.staircase(_usable(points) * self.signs) * self.signs
        return best if self.objectives[0].maximised else best[::-1]


def _usable(points: Numbers) -> Numbers:
    usable: Numbers = points[~np.isnan(points[:, 0])]
    return usable


def _are_among(points: Numbers, best: Floats) -> Flags:
    if len(best) == 0:
        return np.zeros(len(points), bool)
    places = np.minimum(np.searchsorted(best[:, 0], points[:, 0]), len(best) - 1)
    is_best: Flags = (best[places, 0] == points[:, 0]) & (best[places, 1] == points[:, 1])
    return is_best


def _round_span(values: Floats) -> Span:
    """Widened to round numbers, so that an axis does not twitch with every frame."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    extent = max(high - low, 1e-9 * abs(high), 1e-200) if high > low else abs(high) or 1.0
    step = 10.0 ** math.floor(math.log10(extent / 2))
    first = math.floor(low / step + 1e-9)
    return Span(
        min(first * step, low), max(max(math.ceil(high / step - 1e-9), first + 1) * step, high)
    )
