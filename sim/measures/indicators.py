"""How well points cover the front f1 + f2 = n. Copies and order never matter."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from itertools import accumulate
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Integers, Numbers
from sim.checks import whole_number
from sim.measures.coverage import Coverage

# Products of two values must fit 64 bits.
MAX_VALUE = 2**31 - 1

Value = TypeVar("Value", bound=float)


def distinct(values: Numbers) -> Numbers:
    """Like `np.unique`, at a fraction of its cost for a few values."""
    ordered = np.sort(values)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def _checked(f1: ArrayLike, bits: int = MAX_VALUE) -> Integers:
    whole_number(bits, "bits", 1, MAX_VALUE)
    values = np.asarray(f1)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise ValueError("f1 must be a flat sequence of numbers")
    if not np.all((values >= 0) & (values <= bits) & (values == np.floor(values))):
        raise ValueError(f"f1 values must be whole numbers from 0 to {bits:,}")
    return distinct(values.astype(np.int64))


def staircase(points: Numbers) -> Numbers:
    """The distinct points that no other dominates, by rising f1. Both are maximised.

    >>> staircase(np.array([(1, 5), (3, 2), (1, 4), (3, 2), (2, 2)])).tolist()
    [[1, 5], [3, 2]]
    """
    falling = points[np.lexsort((points[:, 1], points[:, 0]))[::-1]]
    is_step = np.ones(len(falling), bool)
    is_step[1:] = falling[1:, 1] > np.maximum.accumulate(falling[:-1, 1])
    steps: Numbers = falling[is_step][::-1]
    return steps


def epsilon_of_staircase(steps: Integers, bits: int) -> float:
    """See `epsilon`. The steps may lie anywhere on or below the front."""
    if len(steps) == 0 or steps[0, 1] == 0 or steps[-1, 0] == 0:
        return math.inf
    worst = max((bits - steps[0, 1]) / steps[0, 1], (bits - steps[-1, 0]) / steps[-1, 0])
    # Between two steps, the hardest front point lies next to where both serve it equally well.
    f1 = steps[:-1, 0]
    f2 = steps[1:, 1]
    balance = f1 * bits // np.maximum(f1 + f2, 1)
    for candidate in (balance, balance + 1) if bits > 1 else ():
        point = np.clip(candidate, 1, bits - 1)
        with np.errstate(divide="ignore"):
            needed = np.minimum((point - f1) / f1, (bits - point - f2) / f2)
        worst = max(worst, needed.max(initial=0.0))
    return float(worst)


def area_of_staircase(steps: Numbers, reference: tuple[float, ...]) -> float:
    """The hypervolume of steps that all lie above the reference."""
    widths = np.diff(steps[:, 0].astype(np.float64), prepend=reference[0])
    return float(np.sum(widths * (steps[:, 1] - reference[1])))


def mei(f1: ArrayLike) -> int:
    """The maximal empty interval: the largest difference of neighbouring values, or 0.

    >>> mei([0, 3, 9, 11, 15, 20])
    6
    """
    return int(Coverage.of_whole_numbers(_checked(f1), np.zeros(0)).width())


def epsilon(f1: ArrayLike, bits: int) -> float:
    """The least ε for which every front point has an individual u with (1 + ε)u at or above it.

    It may be infinite. The cost is that of sorting the values.

    >>> epsilon([0, 3, 9, 11, 15, 20], 20) == 4 / 11
    True
    """
    values = _checked(f1, bits)
    return epsilon_of_staircase(np.column_stack([values, bits - values]), bits)


def hypervolume(f1: ArrayLike, bits: int, reference: tuple[float, float] = (-1, -1)) -> float:
    """The area that the points dominate above a reference point at or below (0, 0).

    >>> hypervolume([0, 3, 9, 11, 15, 20], 20)
    196.0
    """
    values = _checked(f1, bits)
    if np.shape(reference) != (2,) or not all(
        isinstance(value, Real) and -math.inf < value <= 0 for value in reference
    ):
        raise ValueError(f"the reference must be two finite numbers ≤ 0, not {reference!r}")
    return area_of_staircase(np.column_stack([values, bits - values]), reference)


def quartiles(tally: Mapping[Value, int]) -> tuple[Value, Value, Value]:
    """Quartiles of values given with their counts. Each is an observed value."""
    values = sorted(tally)
    cumulated = list(accumulate(4 * tally[value] for value in values))
    total = cumulated[-1] // 4
    low, median, high = (values[bisect_left(cumulated, total * part)] for part in (1, 2, 3))
    return low, median, high
