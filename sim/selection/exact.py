"""Scaling objectives to equal ranges so that rounding breaks no tie."""

import math

import numpy as np

from sim.arrays import Floats, Numbers

EXACT_INTEGERS = 2**53
MAX_DECIMALS = 9
_SCALES = [10.0**decimals for decimals in range(MAX_DECIMALS + 1)]


def has_few_decimals(value: float) -> bool:
    is_small = abs(value) < EXACT_INTEGERS
    return is_small and any(round(value * scale) / scale == value for scale in _SCALES)


def as_whole_numbers(values: Floats) -> Floats | None:
    """Return the values in units of their last decimal place, or None if they have many."""
    if np.abs(values).max() < EXACT_INTEGERS:
        for scale in _SCALES:
            scaled: Floats = np.round(values * scale)
            if np.array_equal(scaled / scale, values):
                return scaled
    return None


def values_and_weights(front: Floats) -> tuple[Floats, Floats]:
    """Return values and factors whose weighted steps order rows as their crowding distances do.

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
    middle_row = objectives[:, len(front) // 2].tolist()
    if middle_row and all(map(has_few_decimals, middle_row)):
        exact = _whole_values_and_weights(objectives)
        if exact is not None:
            return exact
    # Scaling by a power of two is exact, and keeps 1 / range finite however small the range.
    mantissas, exponents = np.frexp(ranges)
    scaled = np.ldexp(objectives, -exponents[:, None])
    return scaled.T.copy(), 1 / mantissas


def with_equal_ranges(front: Numbers) -> tuple[Floats, float]:
    """Return the values from 0 to a common range, and that range. They are whole if they can be.

    An objective without a range is 0 throughout.
    """
    shifted = front - front.min(axis=0)
    ranges = shifted.max(axis=0)
    scaled = np.zeros(front.shape)
    if front.dtype.kind == "i":
        common_range = math.lcm(*(extent or 1 for extent in ranges.tolist()))
        if common_range < EXACT_INTEGERS:
            scaled[:] = shifted * (common_range // np.maximum(ranges, 1))
            return scaled, common_range
    if not ranges.any():
        return scaled, 1
    values, weights = values_and_weights(front.astype(float))
    scaled[:, ranges > 0] = (values - values.min(axis=0)) * weights
    return scaled, float(scaled.max())


def _whole_values_and_weights(objectives: Floats) -> tuple[Floats, Floats] | None:
    """Return whole values and weights, or None if floats could not hold their sums exactly."""
    columns = []
    for values in objectives:
        column = as_whole_numbers(values)
        if column is None:
            return None
        columns.append(column)
    ranges = [int(np.ptp(column)) for column in columns]
    common_range = math.lcm(*ranges)
    if common_range * len(ranges) >= EXACT_INTEGERS:
        return None
    weights = np.array([common_range // extent for extent in ranges], np.float64)
    return np.column_stack(columns), weights
