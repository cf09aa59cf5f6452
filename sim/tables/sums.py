"""Finding a column that is only a weighted sum of others, such as a combined score."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.tables.table import Table

MAX_ROWS_TRIED = 2000
# With fewer rows to spare, a fit can be exact by chance.
MIN_SPARE_ROWS = 4
# Of the column's range: the most that a sum may be off, and the least that a part must add.
SMALL_SHARE = 0.02
MAX_DECIMALS = 12


class WeightedSum(NamedTuple):
    column: int
    parts: list[int]


def check_for_a_sum(table: Table) -> None:
    # A constant minus the others is an objective of a flat front, whichever way it is turned.
    may_add_constant = len(table.roles.assumed_directions) == len(table.names)
    if found := weighted_sum_among(table.points, may_add_constant):
        parts = " and ".join(table.names[part] for part in found.parts)
        raise table.columns.question(
            f"{table.source.name}: which columns are the objectives? {table.names[found.column]} "
            f"is a weighted sum of {parts}, so it may be none; name them with --objectives"
        )


def weighted_sum_among(points: Floats, may_add_constant: bool = True) -> WeightedSum | None:
    """Try the columns from the right, where a result of the others mostly stands."""
    points = np.unique(points[:MAX_ROWS_TRIED], axis=0)
    rows, columns = points.shape
    if columns < 3 or rows < columns + MIN_SPARE_ROWS or not np.ptp(points, axis=0).all():
        return None
    rounding = np.array([_rounding_of(values) for values in points.T])
    # Columns of any magnitude then count alike.
    sizes = np.abs(points).max(axis=0)
    for column in reversed(range(columns)):
        for with_constant in sorted({False, may_add_constant}):
            if parts := _parts_of(points / sizes, rounding / sizes, column, with_constant):
                return WeightedSum(column, parts)
    return None


def _parts_of(points: Floats, rounding: Floats, column: int, with_constant: bool) -> list[int]:
    others = np.delete(np.arange(points.shape[1]), column)
    total = points[:, column]
    terms = np.column_stack([points[:, others], np.full(len(points), float(with_constant))])
    fit = np.linalg.lstsq(terms, total)[0]
    weights = fit[:-1]
    error = np.abs(terms @ fit - total).max()
    tolerance = 2 * (rounding[column] + np.abs(weights) @ rounding[others])
    small = SMALL_SHARE * np.ptp(total)
    is_part = np.abs(weights) * np.ptp(points[:, others], axis=0) > small
    # On a flat front, each objective is a constant minus the others.
    may_be_flat_front = with_constant and (weights[is_part] < 0).any()
    if error > min(tolerance, small) or is_part.sum() < 2 or may_be_flat_front:
        return []
    return [int(part) for part in others[is_part]]


def _rounding_of(values: Floats) -> float:
    """Return how far they may have moved when they were written."""
    largest = np.abs(values).max()
    for decimals in range(MAX_DECIMALS):
        if largest < 1e15 and np.allclose(np.round(values, decimals), values, rtol=1e-14, atol=0):
            return float(0.5 * 10.0**-decimals)
    return float(1e-7 * largest)
