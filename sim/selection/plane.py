"""The shortcut for the usual selection: two real objectives, and no tie to break."""

from collections.abc import Sequence

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.points import checked_directions
from sim.selection.exact import has_few_decimals
from sim.variants import CROWDING_RULES


def _is_round(point: Floats) -> bool:
    """Return whether it has round numbers, among which only exact arithmetic sees all ties."""
    return all(map(has_few_decimals, point.tolist()))


def survival_in_plane(
    points: Floats, keep: int, rule: object, maximise: bool | Sequence[bool]
) -> tuple[Integers, Flags] | None:
    """Return each row's rank and whether it stays, or None where the shortcut does not apply."""
    applies = points.shape[1] == 2 and 1 < keep < len(points) and rule in CROWDING_RULES
    if not applies or _is_round(points[0]):
        return None
    from sim.kernel.any_points.plane import GAVE_UP, select_in_plane

    maximised = checked_directions(maximise, 2)
    updates_distances = rule == "current"
    size = len(points)
    signs = (-1.0 if maximised[0] else 1.0, -1.0 if maximised[1] else 1.0)
    costs = np.multiply(points, signs, order="C") if any(maximised) else points.copy()
    # Complex numbers sort in dictionary order.
    order = costs.view(np.complex128)[:, 0].argsort(kind="stable")
    ranks = np.empty(size, np.int64)
    stays = np.empty(size, bool)
    space = np.empty((2, size)), np.empty((5, size), np.int32), np.empty((2, size, 2), np.int32)
    row = select_in_plane(costs, signs, order, keep, updates_distances, ranks, stays, *space)
    if row == GAVE_UP or _is_round(points[row]):
        return None
    return ranks, stays
