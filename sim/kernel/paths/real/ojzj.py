"""OneJumpZeroJump, whose parameter is the jump K."""

from sim.arrays import Words
from sim.kernel.compiling import inlined
from sim.kernel.memory.fronts import head_of
from sim.kernel.memory.machine import count_ones
from sim.kernel.state import RealState


@inlined
def _jump(count: int, bits: int, width: int) -> float:
    return float(width + count if count <= bits - width or count == bits else bits - count)


@inlined
def one_jump_zero_jump(genome: Words, bits: int, width: int) -> tuple[float, float]:
    ones = 0
    for word in range(len(genome)):
        ones += count_ones(genome[word])
    return _jump(ones, bits, width), _jump(bits - ones, bits, width)


@inlined
def holds_whole_front(state: RealState) -> bool:
    """The front is the n − 2K + 3 points with f1 + f2 = n + 2K. The first is an end."""
    bits = state.settings[0].bits
    width = state.settings[0].parameter
    point = state.points[state.points[head_of(0)].right]
    if point.f2 != bits + width:
        return False
    held = 0
    while point.copies:
        held += point.f1 + point.f2 == bits + 2 * width
        point = state.points[point.right]
    return bool(held == bits - 2 * width + 3)
