"""Checking the directions against the values.

A file of results is mostly a front. If its rows are dominated only until a direction is turned,
that direction is likely wrong. A front whose directions are all turned is a front again, so
values cannot show that.
"""

from collections.abc import Iterator
from itertools import combinations

import moocore
import numpy as np

from sim.arrays import Flags, Floats
from sim.tables.table import Table
from sim.tables.thinning import Thinning

# Rounding can leave a few rows of a true front dominated.
FORGIVEN_SHARE = 1 / 20
MOST_ROWS_TRIED = 2000
MOST_OBJECTIVES_TURNED_TOGETHER = 6


def _dominated(points: Floats, maximised: Flags) -> int:
    """Among distinct points, of which some are picked evenly if there are many."""
    picked = points[:: -(-len(points) // MOST_ROWS_TRIED)]
    return int((~moocore.is_nondominated(np.where(maximised, -picked, picked))).sum())


def _turnings(assumed: list[int], objectives: int) -> Iterator[list[int]]:
    most = len(assumed) if objectives <= MOST_OBJECTIVES_TURNED_TOGETHER else 1
    for count in range(1, most + 1):
        yield from map(list, combinations(assumed, count))


def doubt_about_directions(table: Table, thinning: Thinning) -> str:
    """A remark, or none. Where the doubt is strong, a ValueError asks instead."""
    roles = table.roles
    points = thinning.points
    maximised = np.array(roles.maximised)
    dominated = int((thinning.ranks > 0).sum())
    if dominated and roles.may_be_negated and not _dominated(points, np.zeros_like(maximised)):
        raise ValueError(
            f"{table.source.name}: by the directions that it states some rows are dominated, but "
            "minimised none is. If its values are negated already, say --maximise none; else name "
            "the columns to maximise"
        )
    if dominated < 2 or not roles.assumed_directions:
        return ""
    before = _dominated(points, maximised)
    left = {
        tuple(turned): _dominated(points, maximised ^ np.isin(range(len(maximised)), turned))
        for turned in _turnings(roles.assumed_directions, len(maximised))
    }
    fewest = min(left.values())
    if fewest >= FORGIVEN_SHARE * before:
        return ""
    # Turning all the others instead gives the same front, so the values cannot choose.
    ways = [" and ".join(table.names[n] for n in way) for way in left if left[way] == fewest]
    finding = (
        f"{dominated:,} of {len(points):,} distinct rows are dominated, but "
        f"{'hardly any' if fewest else 'none'} would be if {', or else '.join(ways[:2])} were "
        "maximised"
    )
    # A few rows line up by chance, and the more easily the more objectives there are.
    if dominated >= len(maximised) ** 2 and 2 * dominated > len(points):
        raise ValueError(
            f"{table.source.name}: which objectives are maximised? {finding}; name them with "
            "--maximise, or say --maximise none"
        )
    return f"check the directions: {finding}"
