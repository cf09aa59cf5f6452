"""How well points (f1, n − f1) cover the front. Copies and order never matter."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from itertools import accumulate
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Integers
from sim.checks import whole_number

# Products of two values must fit 64 bits.
MAX_VALUE = 2**31 - 1


def _distinct(f1: ArrayLike, bits: int = MAX_VALUE) -> Integers:
    whole_number(bits, "bits", 1, MAX_VALUE)
    values = np.asarray(f1)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise ValueError("f1 must be a flat sequence of numbers")
    if not np.all((values >= 0) & (values <= bits) & (values == np.floor(values))):
        raise ValueError(f"f1 values must be whole numbers from 0 to {bits:,}")
    ordered = np.sort(values.astype(np.int64))
    return ordered[np.diff(ordered, prepend=-1) > 0]


def largest_gap(f1: ArrayLike) -> tuple[int, int] | None:
    """The two values around the widest gap (the leftmost of equals), if there is one."""
    values = _distinct(f1)
    if len(values) < 2:
        return None
    left = int(np.argmax(np.diff(values)))
    return int(values[left]), int(values[left + 1])


def mei(f1: ArrayLike) -> int:
    """The maximal empty interval: the largest difference of neighbouring values, or 0.

    >>> mei([0, 3, 9, 11, 15, 20])
    6
    """
    left, right = largest_gap(f1) or (0, 0)
    return right - left


def epsilon(f1: ArrayLike, bits: int) -> float:
    """The least ε for which every front point has an individual u with (1 + ε)u at or above it.

    It may be infinite. The cost is that of sorting the values.

    >>> epsilon([0, 3, 9, 11, 15, 20], 20) == 4 / 11
    True
    """
    values = _distinct(f1, bits)
    if len(values) == 0 or values[0] == bits or values[-1] == 0:
        return math.inf
    worst = max(values[0] / (bits - values[0]), (bits - values[-1]) / values[-1])
    wide = np.diff(values) > 1
    left, right = values[:-1][wide], values[1:][wide]
    # In a gap, the hardest point lies next to where both neighbours serve it equally well.
    balance = left * bits // np.maximum(bits - right + left, 1)
    for candidate in (balance, balance + 1):
        point = np.clip(candidate, left + 1, right - 1)
        with np.errstate(divide="ignore"):
            needed = np.minimum((point - left) / left, (right - point) / (bits - right))
        worst = max(worst, needed.max(initial=0.0))
    return float(worst)


def hypervolume(f1: ArrayLike, bits: int, reference: tuple[float, float] = (-1, -1)) -> float:
    """The area that the points dominate above a reference point at or below (0, 0).

    >>> hypervolume([0, 3, 9, 11, 15, 20], 20)
    196.0
    """
    values = _distinct(f1, bits)
    if np.shape(reference) != (2,) or not all(
        isinstance(value, Real) and -math.inf < value <= 0 for value in reference
    ):
        raise ValueError(f"the reference must be two finite numbers ≤ 0, not {reference!r}")
    widths = np.diff(values.astype(np.float64), prepend=reference[0])
    return float(np.sum(widths * (bits - values - reference[1])))


def quartiles(tally: Mapping[int, int]) -> tuple[int, int, int]:
    """Quartiles of values given with their counts. Each is an observed value."""
    values = sorted(tally)
    cumulated = list(accumulate(4 * tally[value] for value in values))
    total = cumulated[-1] // 4
    low, median, high = (values[bisect_left(cumulated, total * part)] for part in (1, 2, 3))
    return low, median, high
