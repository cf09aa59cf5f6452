"""Laying points of any number of objectives flat, for the screen and for figures."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Numbers
from sim.fronts.base import Span
from sim.problems.spec import ProblemSpec

# The objectives across and upwards.
Pair = tuple[int, int]


def next_pair(pair: Pair, axis: int, count: int) -> Pair:
    """The next objective on one axis. If the other has it, the two change places.

    >>> next_pair((0, 1), 1, 3), next_pair((0, 1), 0, 3)
    ((0, 2), (1, 0))
    """
    chosen = (pair[axis] + 1) % count
    if axis == 1:
        return pair[0], (chosen + 1) % count if chosen == pair[0] else chosen
    return chosen, pair[0] if chosen == pair[1] else pair[1]


class Projection(NamedTuple):
    problem: ProblemSpec
    all_spans: tuple[Span, ...]
    # None for the triangle, which shows three objectives as seen along their diagonal.
    pair: Pair | None
    # The part of the triangle that is in view.
    box: tuple[Span, ...] = (Span(0, 1), Span(0, 1))

    def fitted_to(self, points: Numbers) -> "Projection":
        """A front that bulges towards the best corner fills only the middle of the triangle."""
        if self.pair or len(points) == 0:
            return self
        flat = 8 * self.flat(points)
        ends = zip(
            np.floor(flat.min(axis=0)).tolist(), np.ceil(flat.max(axis=0)).tolist(), strict=True
        )
        return self._replace(box=tuple(Span(low / 8, max(high, low + 1) / 8) for low, high in ends))

    @property
    def names(self) -> list[str]:
        return [self.problem.objectives[each].name for each in self.pair or range(3)]

    @property
    def spans(self) -> tuple[Span, ...]:
        return tuple(self.all_spans[each] for each in self.pair) if self.pair else self.box

    def flat(self, points: Numbers) -> Numbers:
        """In the triangle, each corner is the worst of one objective."""
        if self.pair:
            return points[:, self.pair]
        lows, extents = np.array([(span.low, span.extent) for span in self.all_spans]).T
        shares = (points - lows) / extents
        costs = np.clip(np.where(self.problem.signs > 0, 1 - shares, shares), 1e-9, 1)
        costs /= costs.sum(axis=1, keepdims=True)
        return np.column_stack([costs[:, 1] + costs[:, 2] / 2, costs[:, 2]])
