"""Checking the points, and their directions, that a caller hands over."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Floats
from sim.errors import InputError

# Past this a difference of two values could overflow.
MAX_MAGNITUDE = 1e300


def checked_points(points: ArrayLike) -> Floats:
    try:
        table = np.asarray(points)
    except ValueError:
        raise InputError("points must all have the same number of objectives") from None
    if table.shape == (0,):
        return np.zeros((0, 2))
    if table.ndim != 2 or table.shape[1] == 0 or table.dtype.kind not in "iuf":
        raise InputError("points must be a table of numbers, one row a point")
    table = table.astype(np.float64, copy=False)
    if not np.abs(table).max(initial=0) <= MAX_MAGNITUDE:
        raise InputError(f"points must be finite, and at most {MAX_MAGNITUDE:g} in size")
    return table


def checked_directions(maximise: bool | Sequence[bool], objectives: int) -> list[bool]:
    """Return, for each objective, whether it is maximised."""
    directions = np.asarray(maximise)
    if directions.dtype != bool or directions.shape not in ((), (objectives,)):
        raise InputError("maximise must be True, False, or one of them per objective")
    return list(directions.tolist()) if directions.ndim else [bool(maximise)] * objectives
