"""On OneMinMax no point dominates another and f1 fixes f2, so a pool needs no sorting."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sim.arrays import Integers
from sim.kernel.bits import bit_mask
from sim.kernel.compiler import inlined
from sim.kernel.fronts import head_of, link, open_front, tail_of
from sim.kernel.indices import unsigned
from sim.kernel.state import NONE, ONEMINMAX, State


@inlined
def _link_held_points(state: State) -> None:
    held, left, point_id = state.scratch.held, head_of(0), state.fronts[0].unused_point
    for place in range(len(held)):
        word, held[place] = held[place], 0
        while word:
            f1 = unsigned(64 * place + int(np.int64(trailing_zeros(word))))
            word &= word - np.uint64(1)
            point = state.points[unsigned(point_id)]
            point.f1, point.f2, point.rank = f1, state.rules[0].bits - f1, 0
            point.copies, point.oldest, point.youngest = 0, NONE, NONE
            link(state.points, unsigned(left), unsigned(point_id))
            state.scratch.point_at[f1] = point_id
            left, point_id = point_id, point_id + 1
    link(state.points, left, tail_of(0))
    state.fronts[0].unused_point = point_id


@inlined
def form_one_front(state: State, oldest_first: Integers) -> bool:
    """False for another problem."""
    if state.rules[0].problem != ONEMINMAX:
        return False
    for member_id in oldest_first:
        f1 = unsigned(state.members[member_id].f1)
        state.scratch.held[f1 >> 6] |= bit_mask(f1)
    open_front(state)
    _link_held_points(state)
    state.front_sizes[0] = len(oldest_first)
    # One pass for each direction of the copies' lists, so that neither has to branch.
    for member_id in oldest_first:
        member = state.members[member_id]
        member.point = state.scratch.point_at[unsigned(member.f1)]
        point = state.points[member.point]
        member.older, point.youngest = point.youngest, member_id
        point.copies += 1
    for member_id in oldest_first[::-1]:
        member = state.members[member_id]
        point = state.points[member.point]
        member.younger, point.oldest = point.oldest, member_id
    return True
