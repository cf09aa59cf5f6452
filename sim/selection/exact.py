"""Scaling objectives to equal ranges so that rounding breaks no tie."""

import math

import numpy as np

from sim.arrays import Floats

EXACT_INTEGERS = 2**53
MAX_DECIMALS = 9
_SCALES = [10.0**decimals for decimals in range(MAX_DECIMALS + 1)]


def has_few_decimals(value: float) -> bool:
    return abs(value) < EXACT_INTEGERS and any(round(value * s) / s == value for s in _SCALES)


def as_whole_numbers(values: Floats) -> Floats | None:
    """The values in units of their last decimal place, if they have few decimals."""
    if np.abs(values).max() < EXACT_INTEGERS:
        for scale in _SCALES:
            scaled: Floats = np.round(values * scale)
            if np.array_equal(scaled / scale, values):
                return scaled
    return None


def values_and_weights(front: Floats) -> tuple[Floats, Floats]:
    """Values and factors whose weighted steps order rows as their crowding distances do.

    Where the values allow it, all terms are whole numbers, so that rounding breaks no tie.
    Objectives without a range are left out.
    """
    # NumPy is several times faster along rows.
    objectives = np.ascontiguousarray(front.T)
    ranges = objectives.max(axis=1) - objectives.min(axis=1)
    if 0 in ranges.tolist():
        objectives = objectives[ranges > 0]
        ranges = ranges[ranges > 0]
    # One row is enough to tell most real values.
    if len(ranges) and all(map(has_few_decimals, objectives[:, len(front) // 2].tolist())):
        columns = [column for column in map(as_whole_numbers, objectives) if column is not None]
        whole = [int(np.ptp(column)) for column in columns]
        common = math.lcm(*whole)
        if len(columns) == len(ranges) and common * len(whole) < EXACT_INTEGERS:
            return np.column_stack(columns), np.array([common // r for r in whole], np.float64)
    # Scaling by a power of two is exact, and keeps 1 / range finite however small the range.
    mantissas, exponents = np.frexp(ranges)
    return np.ldexp(objectives, -exponents[:, None]).T.copy(), 1 / mantissas
