"""Checking the directions against the values.

A file of results is mostly a front. If its rows are dominated only until a direction is turned,
that direction is likely wrong. A front whose directions are all turned is a front again, so
values cannot show that. Nor can they in a file of all trials, where only names are left to go by.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import moocore
import numpy as np

from sim.arrays import Flags, Floats
from sim.errors import InputError
from sim.tables.table import Table
from sim.tables.thinning import Thinning

# Rounding can leave a few rows of a true front dominated.
FORGIVEN_SHARE = 1 / 20
MAX_ROWS_TRIED = 2000
MAX_OBJECTIVES_TURNED_TOGETHER = 6
_GAIN = (
    r"(.*[\W_])?(speed_?up|throughput|acc|accuracy|recall|auc|r2|f1_?score|efficiency|reliability|"
    r"availability|coverage|quality|profit|revenue|npv|sharpe|yield|reward|utility|benefit|fps)s?"
    r"([\W_].*)?"
)
_TURNED = (
    r"(.*[\W_])?(neg\w*|minus|1|inv\w*|loss|lost|err|error|gap|drop|cost|penalty|deficit|risk|"
    r"shortfall|std|var|variance|time)([\W_].*)?|-.*"
)


def _count_dominated(points: Floats, maximised: Flags) -> int:
    """Count the dominated among distinct points. Of many points, some are picked evenly."""
    stride = math.ceil(len(points) / MAX_ROWS_TRIED)
    picked = points[::stride]
    costs = np.where(maximised, -picked, picked)
    is_dominated = ~moocore.is_nondominated(costs)
    return int(is_dominated.sum())


def _turnings(assumed: list[int], objectives: int) -> Iterator[tuple[int, ...]]:
    """Yield the sets of objectives whose assumed directions are worth turning together."""
    max_count = len(assumed) if objectives <= MAX_OBJECTIVES_TURNED_TOGETHER else 1
    for count in range(1, max_count + 1):
        yield from combinations(assumed, count)


def _check_not_negated(table: Table, points: Floats) -> None:
    none_maximised = np.zeros(points.shape[1], bool)
    if _count_dominated(points, none_maximised) == 0:
        raise InputError(
            f"{table.source.name}: by the directions that it states some rows are dominated, but "
            "minimised none is. If its values are negated already, say --maximise none; else name "
            "the columns to maximise"
        )


def _finding(table: Table, points: Floats, dominated: int) -> str:
    """Say which directions, if turned, would leave hardly a row dominated. Return "" if none."""
    maximised = np.array(table.roles.maximised)
    objectives = len(maximised)
    dominated_before = _count_dominated(points, maximised)
    dominated_after = {}
    for turned in _turnings(table.roles.assumed_directions, objectives):
        is_turned = np.isin(range(objectives), turned)
        dominated_after[turned] = _count_dominated(points, maximised ^ is_turned)
    fewest = min(dominated_after.values())
    if fewest >= FORGIVEN_SHARE * dominated_before:
        return ""

    # Turning all the others instead gives the same front, so the values cannot choose.
    ways = []
    for turned, count in dominated_after.items():
        if count == fewest:
            ways.append(" and ".join(table.names[objective] for objective in turned))
    alternatives = ", or else ".join(ways[:2])
    remaining = "hardly any" if fewest else "none"
    return (
        f"{dominated:,} of {len(points):,} distinct rows are dominated, but "
        f"{remaining} would be if {alternatives} were maximised"
    )


def _claims_one_front(table: Table) -> bool:
    """Return whether a column of ranks puts all rows into the first front."""
    for column in table.columns.matching(r"((pareto|nd|front)_)?rank|front"):
        ranks = {cell.strip().removesuffix(".0") for cell in table.columns.filled_cells(column)}
        if ranks in ({"0"}, {"1"}):
            return True
    return False


def doubt_about_directions(table: Table, thinning: Thinning) -> str:
    """Return a remark on doubtful directions, or "". Raise InputError if the doubt is strong."""
    roles = table.roles
    points = thinning.points
    dominated = int((thinning.ranks > 0).sum())
    if dominated and roles.may_be_negated:
        _check_not_negated(table, points)
    if not roles.assumed_directions:
        return ""
    finding = _finding(table, points, dominated) if dominated > 1 else ""
    if not finding:
        return _doubt_by_names(table, points, dominated)
    # A few rows line up by chance, and the more easily the more objectives there are.
    is_beyond_chance = dominated >= len(roles.objectives) ** 2 or _claims_one_front(table)
    is_majority = 2 * dominated > len(points)
    if is_beyond_chance and is_majority:
        raise _question(table, finding)
    return f"check the directions: {finding}"


def _doubt_by_names(table: Table, points: Floats, dominated: int) -> str:
    """Among dominated rows, only a name can show that larger is better."""
    columns = table.columns
    gains = set(columns.matching(_GAIN)) - set(columns.matching(_TURNED))
    names = [
        table.names[place]
        for place in table.roles.assumed_directions
        # For a minimiser, such values are often negated.
        if table.roles.objectives[place] in gains and points[:, place].max() > 0
    ]
    if not names:
        return ""
    finding = f"by the name, a larger {' or '.join(names)} would be better"
    if dominated > FORGIVEN_SHARE * len(points):
        raise _question(table, finding)
    return f"check the directions: {finding}"


def _question(table: Table, finding: str) -> InputError:
    return InputError(
        f"{table.source.name}: which objectives are maximised? {finding}; name them with "
        "--maximise, or say --maximise none"
    )
