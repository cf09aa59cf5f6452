"""Scaling objectives to equal ranges so that rounding breaks no tie."""

import math

import numpy as np

from sim.arrays import Floats

EXACT_INTEGERS = 2**53
MAX_DECIMALS = 9


def as_whole_numbers(values: Floats) -> Floats | None:
    """The values in units of their last decimal place, if they have few decimals."""
    if np.abs(values).max() < EXACT_INTEGERS:
        for decimals in range(MAX_DECIMALS + 1):
            scaled: Floats = np.round(values * 10.0**decimals)
            if np.array_equal(scaled / 10.0**decimals, values):
                return scaled
    return None


def values_and_weights(front: Floats) -> tuple[Floats, Floats]:
    """Values and factors whose weighted steps order rows as their crowding distances do.

    Where the values allow it, all terms are whole numbers, so that rounding breaks no tie.
    Objectives without a range are left out.
    """
    front = front[:, np.ptp(front, axis=0) > 0]
    columns = [column for column in map(as_whole_numbers, front.T) if column is not None]
    if columns and len(columns) == front.shape[1]:
        ranges = [int(np.ptp(column)) for column in columns]
        common = math.lcm(*ranges)
        if common * len(ranges) < EXACT_INTEGERS:
            return np.column_stack(columns), np.array([common // r for r in ranges], np.float64)
    # Scaling by a power of two is exact, and keeps 1 / range finite however small the range.
    mantissas, exponents = np.frexp(np.ptp(front, axis=0))
    return np.ascontiguousarray(np.ldexp(front, -exponents)), 1 / mantissas
