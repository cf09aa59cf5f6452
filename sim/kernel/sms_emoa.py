"""SMS-EMOA (Beume, Naujoks and Emmerich, 2007): steady-state, with hypervolume for crowding."""

from sim.arrays import Record, Records
from sim.kernel.compiler import inlined
from sim.kernel.state import INFINITE


@inlined
def contribution_key(points: Records, member: Record) -> int:
    """The area that only this member dominates. The ends of a front count as infinite."""
    point = points[member.point]
    left, right = points[point.left], points[point.right]
    if point.copies > 1:
        return 0
    if (left.copies == 0) | (right.copies == 0):
        return INFINITE
    return int((point.f1 - left.f1) * (point.f2 - right.f2))
