"""Laying points of any number of objectives flat, for the screen and for figures."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Numbers
from sim.fronts.base import Span
from sim.problems.spec import ProblemSpec

# The objectives across and upwards.
Pair = tuple[int, int]


def next_pair(pair: Pair, axis: int, count: int) -> Pair:
    """Put the next objective on one axis.

    Upwards (axis 1) skips the one that is across. Across (axis 0) changes places with upwards.

    >>> next_pair((0, 1), 1, 3), next_pair((0, 1), 0, 3)
    ((0, 2), (1, 0))
    """
    across, upwards = pair
    following = (pair[axis] + 1) % count
    if axis == 1:
        if following == across:
            following = (following + 1) % count
        return across, following
    if following == upwards:
        return upwards, across
    return following, upwards


def shares_of(points: Numbers, spans: tuple[Span, ...]) -> Numbers:
    """Scale each objective so that its span goes from 0 to 1."""
    lows = np.array([span.low for span in spans])
    extents = np.array([span.extent for span in spans])
    shares: Numbers = (points - lows) / extents
    return shares


class Projection(NamedTuple):
    problem: ProblemSpec
    all_spans: tuple[Span, ...]
    # None for the triangle, which shows three objectives as seen along their diagonal.
    pair: Pair | None
    # The part of the triangle that is in view.
    box: tuple[Span, ...] = (Span(0, 1), Span(0, 1))

    def fitted_to(self, points: Numbers) -> "Projection":
        """Narrow the triangle's box to the eighths that hold points.

        A front that bulges towards the best corner fills only the middle of the triangle.
        """
        if self.pair or len(points) == 0:
            return self
        eighths = 8 * self.flat(points)
        lows = np.floor(eighths.min(axis=0))
        highs = np.maximum(np.ceil(eighths.max(axis=0)), lows + 1)
        ends = zip(lows.tolist(), highs.tolist(), strict=True)
        return self._replace(box=tuple(Span(low / 8, high / 8) for low, high in ends))

    @property
    def names(self) -> list[str]:
        shown = self.pair or range(3)
        return [self.problem.objectives[index].name for index in shown]

    @property
    def spans(self) -> tuple[Span, ...]:
        if self.pair is None:
            return self.box
        return tuple(self.all_spans[index] for index in self.pair)

    def flat(self, points: Numbers) -> Numbers:
        """Return each point's x and y. In the triangle, a corner is the worst of one objective."""
        if self.pair:
            return points[:, self.pair]
        shares = shares_of(points, self.all_spans)
        is_maximised = self.problem.signs > 0
        costs = np.clip(np.where(is_maximised, 1 - shares, shares), 1e-9, 1)
        costs /= costs.sum(axis=1, keepdims=True)
        _, right, top = costs.T
        return np.column_stack([right + top / 2, top])
