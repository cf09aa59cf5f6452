"""SMS-EMOA (Beume, Naujoks and Emmerich, 2007): steady-state, with hypervolume for crowding."""

from sim.arrays import Record
from sim.kernel.compiling import by_path, inlined
from sim.kernel.keys.crowding import KEY_UNITS, Weights
from sim.kernel.state import INFINITE, State


@inlined
def _whole_area(state: State, width: int, height: int, weights: Weights) -> int:
    return width * height


@inlined
def _real_area(state: State, width: float, height: float, weights: Weights) -> int:
    return int((width * weights[0]) * (height * weights[1]) * (INFINITE / 2 / KEY_UNITS**2))


_area_key = by_path(_whole_area, real=_real_area)


@inlined
def contribution_key(state: State, point: Record, weights: Weights) -> int:
    """The area that only one member of this point dominates. A front's ends count as infinite."""
    left = state.points[point.left]
    right = state.points[point.right]
    if point.copies > 1:
        return 0
    if (left.copies == 0) | (right.copies == 0):
        return INFINITE
    return int(_area_key(state, point.f1 - left.f1, point.f2 - right.f2, weights))
