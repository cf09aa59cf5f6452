"""Bounded simulated binary crossover and polynomial mutation (Deb et al., 2002)."""

import math

import numpy as np

from sim.arrays import Floats
from sim.kernel.compiling import inlined
from sim.kernel.memory.random import fraction, next_word
from sim.kernel.state import RealState

# Parents' values that lie closer than this are passed on as they are.
SAME = 1e-14


@inlined
def _power(base: float, exponent: float) -> float:
    """The usual exponents are whole, and multiplying is several times quicker than `pow`."""
    return float(base ** int(exponent) if exponent == int(exponent) else base**exponent)


@inlined
def _spread(draw: float, room: float, exponent: float) -> float:
    """How far a child lies from the parents' middle, in halves of their distance.

    `room` is their distance as a share of the most that the bound allows.
    """
    share = draw * (2 - _power(room, exponent))
    return math.exp(math.log(share if share <= 1 else 1 / (2 - share)) / exponent)


@inlined
def cross(state: RealState, one: Floats, other: Floats, both_wanted: bool) -> None:
    """Turn two copies of parents into their children; the second only if it is wanted."""
    operators = state.operators[0]
    coins = np.uint64(0)
    if fraction(state.random) >= state.settings[0].crossover_probability:
        return
    exponent = operators.crossover_eta + 1
    for place in range(len(one)):
        # Two coins a variable: whether it is crossed, and which child gets the lower value.
        coins = coins >> np.uint64(2) if place % 32 else next_word(state.random)
        low = min(one[place], other[place])
        high = max(one[place], other[place])
        if coins & np.uint64(1) or high - low <= SAME:
            continue
        draw = fraction(state.random)
        side = int(coins >> np.uint64(1) & np.uint64(1))
        one[place] = _child(state, place, low, high, side, draw, exponent)
        if both_wanted:
            other[place] = _child(state, place, low, high, 1 - side, draw, exponent)


@inlined
def _child(
    state: RealState,
    place: int,
    low: float,
    high: float,
    side: int,
    draw: float,
    exponent: float,
) -> float:
    middle = (low + high) / 2
    half = (high - low) / 2
    bounds = state.bounds
    spread = _spread(draw, half / abs(bounds[side, place] - middle), exponent)
    return float(
        min(max(middle + (2 * side - 1) * spread * half, bounds[0, place]), bounds[1, place])
    )


@inlined
def mutate(state: RealState, x: Floats) -> None:
    """Geometric jumps to the next variable are the same as one coin for each."""
    operators = state.operators[0]
    place = -1.0
    if operators.mutation_probability == 0:
        return
    exponent = operators.mutation_eta + 1
    while True:
        place += 1 + np.floor(math.log(1 - fraction(state.random)) / operators.log_of_staying)
        if place >= len(x):
            return
        index = int(place)
        draw = fraction(state.random)
        lower = state.bounds[0, index]
        upper = state.bounds[1, index]
        if lower < upper:
            # The same law serves both directions, mirrored.
            is_down = draw < 0.5
            draw = 2 * (draw if is_down else 1 - draw)
            far_side = (upper - x[index] if is_down else x[index] - lower) / (upper - lower)
            step = 1 - (draw + (1 - draw) * _power(far_side, exponent)) ** (1 / exponent)
            x[index] = min(
                max(x[index] + (-step if is_down else step) * (upper - lower), lower), upper
            )
