"""Survival selection on any points: by rank, then by crowding distance."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Floats, Integers
from sim.checks import one_of, whole_number
from sim.kernel.thinning import END, Heap, SortedLists, remove_one_by_one
from sim.selection.crowding import checked_points
from sim.settings import MAX_SEED, RULES

EXACT_INTEGERS = 2**53
MAX_DECIMALS = 9


def pareto_ranks(points: Floats, maximise: bool | Sequence[bool]) -> Integers:
    """The number of each row's non-dominated front, from 0. Copies share a front.

    >>> pareto_ranks(np.array([(1, 1), (1, 1), (2, 2)]), maximise=False).tolist()
    [0, 0, 1]
    """
    import moocore

    directions = np.asarray(maximise)
    if directions.dtype != bool or directions.shape not in ((), points.shape[1:]):
        raise ValueError("maximise must be True, False, or one of them per objective")
    costs = np.where(directions, -points, points)
    # Constant objectives decide nothing, and each further objective makes sorting dearer.
    costs = costs[:, np.any(costs != costs[:1], axis=0)]
    if costs.shape[1] == 0:
        return np.zeros(len(points), np.int64)
    if costs.shape[1] == 1:
        return np.unique(costs[:, 0], return_inverse=True)[1]
    return np.asarray(moocore.pareto_rank(costs), np.int64)


def _as_whole_numbers(values: Floats) -> Floats | None:
    """The values in units of their last decimal place, if they have few decimals."""
    if np.abs(values).max() < EXACT_INTEGERS:
        for decimals in range(MAX_DECIMALS + 1):
            scaled: Floats = np.round(values * 10.0**decimals)
            if np.array_equal(scaled / 10.0**decimals, values):
                return scaled
    return None


def _values_and_weights(front: Floats) -> tuple[Floats, Floats]:
    """Values and factors whose weighted steps order rows as their crowding distances do.

    Where the values allow it, all terms are whole numbers, so that rounding breaks no tie.
    """
    columns = [column for column in map(_as_whole_numbers, front.T) if column is not None]
    if columns and len(columns) == front.shape[1]:
        ranges = [int(np.ptp(column)) for column in columns]
        common = math.lcm(*ranges)
        if common * len(ranges) < EXACT_INTEGERS:
            return np.column_stack(columns), np.array([common // r for r in ranges], np.float64)
    # Scaling by a power of two is exact, and keeps 1 / range finite however small the range.
    mantissas, exponents = np.frexp(np.ptp(front, axis=0))
    return np.ascontiguousarray(np.ldexp(front, -exponents)), 1 / mantissas


def _most_crowded(front: Floats, count: int, rule: str, seed: int) -> Integers:
    values, weights = _values_and_weights(front[:, np.ptp(front, axis=0) > 0])
    previous, following = np.full((2, *values.shape), END, np.int32)
    for objective, column in enumerate(values.T):
        order = np.argsort(column, kind="stable")
        previous[order[1:], objective] = order[:-1]
        following[order[:-1], objective] = order[1:]
    # Raw generator words, unlike NumPy's shuffles, are the same in every NumPy version.
    shuffled = np.argsort(np.random.SFC64(seed).random_raw(len(front)), kind="stable")
    heap = Heap(np.empty(len(front)), np.empty(len(front), np.int32), shuffled)
    removals = np.empty(count, np.int64)
    lists = SortedLists(values, previous, following)
    remove_one_by_one(lists, weights, heap, rule == "current", removals)
    return removals


def worst_front_first(rows: Integers, ranks: Integers) -> Integers:
    """Dominated fronts are dropped all at once; this gives their rows an order."""
    return rows[np.argsort(-ranks[rows], kind="stable")].astype(np.int64)


def removal_order(points: Floats, ranks: Integers, keep: int, rule: str, seed: int) -> Integers:
    """The rows that go, in order: whole fronts from the worst, then the critical one's surplus."""
    if keep >= len(points):
        return np.zeros(0, np.int64)
    critical = np.partition(ranks, keep)[keep]
    behind = worst_front_first(np.flatnonzero(ranks > critical), ranks)
    rows = np.flatnonzero(ranks == critical)
    surplus = len(points) - len(behind) - keep
    return np.concatenate([behind, rows[_most_crowded(points[rows], surplus, rule, seed)]])


def select(
    points: ArrayLike,
    keep: int,
    rule: str = "current",
    maximise: bool | Sequence[bool] = True,
    seed: int = 1,
) -> Integers:
    """The sorted indices of the `keep` rows that the NSGA-II's survival selection keeps.

    Whole fronts stay while they fit. From the next, `"classic"` removes the rows with the
    smallest initial crowding distances, and `"current"` removes one smallest at a time and
    updates the rest (Kukkonen and Deb, 2006). The seed breaks ties. With two objectives the
    cost is O(N log N). Asked for more rows than there are, it keeps all.

    >>> front = [(x, 20 - x) for x in (0, 3, 9, 11, 15, 20)]
    >>> select(front, 4, rule="classic").tolist(), select(front, 4).tolist()
    ([0, 1, 4, 5], [0, 2, 4, 5])
    """
    table = checked_points(points)
    keep = whole_number(keep, "keep", 0, MAX_SEED)
    one_of(rule, "rule", RULES)
    seed = whole_number(seed, "seed", 0, MAX_SEED)
    removed = removal_order(table, pareto_ranks(table, maximise), keep, rule, seed)
    return np.delete(np.arange(len(table)), removed)
