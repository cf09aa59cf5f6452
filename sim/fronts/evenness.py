"""How evenly points lie along a front of any shape, with any number of objectives."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Flags, Floats, Integers
from sim.errors import InputError
from sim.fronts.geometry import steps
from sim.points import checked_directions, checked_points

# A gap of over five medians is a break. The margin keeps rounding from deciding at exactly five.
BREAK_FACTOR = 5 * (1 + 1e-9)
MAX_POINTS_OF_MANY_OBJECTIVES = 30_000


class Evenness(NamedTuple):
    # NaN for fewer than three points.
    unevenness: float
    breaks: int


def are_breaks(gaps: Floats) -> Flags:
    median = np.sort(gaps)[(len(gaps) - 1) // 2] if len(gaps) else 0.0
    flags: Flags = gaps > BREAK_FACTOR * median
    return flags


def evenness_of(gaps: Floats) -> Evenness:
    others = gaps[~are_breaks(gaps)]
    if len(gaps) < 2:
        return Evenness(math.nan, 0)
    # Distinct points can lie so close together that their distance rounds to 0.
    if not others.any():
        return Evenness(math.nan, len(gaps) - len(others))
    shares = others * (len(others) / others.sum()) - 1
    return Evenness(math.sqrt(shares @ shares / len(others)), len(gaps) - len(others))


def gaps_of(front: Floats) -> Floats:
    """Return the edges of the minimum spanning tree of a front's points, scaled to 1."""
    if len(front) < 2:
        return np.zeros(0)
    ranges = np.ptp(front, axis=0)
    scaled = (front - front.min(axis=0))[:, ranges > 0] / ranges[ranges > 0]
    if scaled.shape[1] > 2:
        return spanning_tree(scaled)[0]
    return steps(scaled[np.argsort(scaled[:, 0])], np.ones(2))


def spanning_tree(points: Floats) -> tuple[Floats, Integers]:
    """Return, for each point but the last, the length of its edge and the point that it leads to.

    All edges lead towards the last point. Prim's algorithm, in quadratic time and linear memory.
    """
    if len(points) > MAX_POINTS_OF_MANY_OBJECTIVES:
        raise InputError(
            f"with more than two objectives, the limit is {MAX_POINTS_OF_MANY_OBJECTIVES:,} "
            f"non-dominated points, and there are {len(points):,}"
        )
    columns = points.T.copy()
    newest = len(points) - 1
    squares = np.full(len(points), np.inf)
    lengths = np.zeros(newest)
    parents = np.zeros(newest + 1, int)
    for _ in range(len(lengths)):
        # A point that is in the tree moves out of reach.
        here = points[newest, :, None]
        columns[0, newest] = np.inf
        squares[newest] = np.inf
        offsets = columns - here
        found = np.einsum("ij,ij->j", offsets, offsets)
        is_nearer = found < squares
        squares[is_nearer] = found[is_nearer]
        parents[is_nearer] = newest
        newest = int(squares.argmin())
        lengths[newest] = squares[newest]
    return np.sqrt(lengths), parents[:-1]


def unevenness(points: ArrayLike, maximise: bool | Sequence[bool] | None = None) -> float | None:
    """Return how unevenly the distinct non-dominated points lie: 0 is even. None for under three.

    Each objective is scaled to the range of those points. Their gaps are the edges of their
    minimum spanning tree, which with two objectives are the steps between neighbours. A gap of
    more than five times the median gap is a break in the front, and is left out. The result is
    the standard deviation of the other gaps, divided by their mean.

    points: a row of objectives for each point. Two objectives cost a sort. More take quadratic
        time, for at most 30,000 points.
    maximise: objectives are minimised, unless this is True or a flag for each. If it is not given
        and some points are dominated, a warning says so.

    >>> round(unevenness([(0, 10), (1, 9), (2, 8), (4, 6), (10, 0)]), 3)
    0.354
    """
    import moocore

    table = checked_points(points)
    directions = checked_directions(False if maximise is None else maximise, table.shape[1])
    costs = np.unique(np.where(directions, -table, table), axis=0)
    front = costs[moocore.is_nondominated(costs)] if min(costs.shape) > 1 else costs[:1]
    if maximise is None and len(front) < len(costs):
        warnings.warn(
            f"{len(costs) - len(front):,} of {len(costs):,} distinct points are dominated if all "
            "objectives are minimised, and were left out; pass maximise= to state the directions",
            stacklevel=2,
        )
    value = evenness_of(gaps_of(front)).unevenness
    return None if math.isnan(value) else value
