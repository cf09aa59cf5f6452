"""How well points cover the front f1 + f2 = n. Copies and order never matter."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Integers, Numbers
from sim.checks import whole_number
from sim.errors import InputError
from sim.fronts import theory
from sim.fronts.coverage import Coverage
from sim.fronts.geometry import distinct
from sim.indicators.base import Reading, Sample

# Products of two values must fit 64 bits.
MAX_VALUE = 2**31 - 1


def _checked(f1: ArrayLike, bits: int = MAX_VALUE) -> Integers:
    whole_number(bits, "bits", 1, MAX_VALUE)
    values = np.asarray(f1)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise InputError("f1 must be a flat sequence of numbers")
    if not np.all((values >= 0) & (values <= bits) & (values == np.floor(values))):
        raise InputError(f"f1 values must be whole numbers from 0 to {bits:,}")
    return distinct(values.astype(np.int64))


def epsilon_of_staircase(steps: Integers, bits: int) -> float:
    """Return the ε of non-dominated points by rising f1, which lie on or below the front."""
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
    """Return the hypervolume of steps that all lie above the reference."""
    widths = np.diff(steps[:, 0].astype(np.float64), prepend=reference[0])
    return float(np.sum(widths * (steps[:, 1] - reference[1])))


def mei(f1: ArrayLike) -> int:
    """Return the maximal empty interval: the largest difference of neighbouring values, or 0.

    f1: the first objective of points on the front f1 + f2 = n, as whole numbers.

    >>> mei([0, 3, 9, 11, 15, 20])
    6
    """
    return int(Coverage.of_whole_numbers(_checked(f1), np.zeros(0)).width())


def epsilon(f1: ArrayLike, bits: int) -> float:
    """Return the least ε for which every front point has an individual u with (1 + ε)u ≥ it.

    It may be infinite. The cost is that of sorting the values.

    f1: the first objective of points on the front f1 + f2 = n. Leave out any that lie below it.
    bits: that n.

    >>> epsilon([0, 3, 9, 11, 15, 20], 20) == 4 / 11
    True
    """
    values = _checked(f1, bits)
    return epsilon_of_staircase(np.column_stack([values, bits - values]), bits)


def hypervolume(f1: ArrayLike, bits: int, reference: tuple[float, float] = (-1, -1)) -> float:
    """Return the area that the points dominate above a reference point at or below (0, 0).

    f1: the first objective of points on the front f1 + f2 = n. Points below it, as on LOTZ, would
        be taken for points on it; `Run.hypervolume` is right for any population.
    bits: that n.
    reference: the corner from which the area is measured.

    >>> hypervolume([0, 3, 9, 11, 15, 20], 20)
    196.0
    """
    values = _checked(f1, bits)
    if np.shape(reference) != (2,) or not all(
        isinstance(value, Real) and -math.inf < value <= 0 for value in reference
    ):
        raise InputError(f"the reference must be two finite numbers ≤ 0, not {reference!r}")
    return area_of_staircase(np.column_stack([values, bits - values]), reference)


def has_both_extremes(sample: Sample) -> bool:
    return bool(sample.best[0, 1] == sample.best[-1, 0] == sample.problem.variables)


def epsilon_of_sample(sample: Sample) -> Reading:
    bits = sample.problem.variables
    value = epsilon_of_staircase(sample.best, bits)
    if not has_both_extremes(sample):
        return Reading(value)
    return Reading(value, best=theory.best_epsilon(bits, len(sample.points)))
