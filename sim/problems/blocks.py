"""Problems with M objectives: each of M/2 equal blocks gives the two of a simpler problem."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.checks import SettingError
from sim.fronts.finite import LatticeFront
from sim.problems.evaluator import Evaluator
from sim.problems.lotz import leading_ones_trailing_zeros
from sim.problems.ojzj import MAX_DEFAULT_GENERATIONS, one_jump_zero_jump
from sim.problems.oneminmax import one_min_max
from sim.problems.spec import (
    MAX_OBJECTIVES,
    MAX_POPULATION_OF_MANY_OBJECTIVES,
    Objective,
    ProblemSpec,
)

MAX_FRONT_SIZE = 100_000
# The bits of a block, by the number of blocks. They keep the front small.
DEFAULT_LENGTHS = {2: 6, 3: 3, 4: 2, 5: 2}

# From an array whose last axis is a block, to its two objectives.
OfBlock = Callable[[Flags], tuple[Numbers, Numbers]]


def _zeros_and_ones(x: Flags) -> tuple[Numbers, Numbers]:
    ones = x.sum(axis=-1)
    return x.shape[-1] - ones, ones


def _leading_and_trailing(x: Flags) -> tuple[Numbers, Numbers]:
    is_leading_one = np.logical_and.accumulate(x, axis=-1)
    is_trailing_zero = np.logical_and.accumulate(~x[..., ::-1], axis=-1)
    return is_leading_one.sum(axis=-1), is_trailing_zero.sum(axis=-1)


def _jumps(jump: int, x: Flags) -> tuple[Numbers, Numbers]:
    length = x.shape[-1]
    by_count = np.arange(length + 1) + jump
    by_count[length - jump + 1 : length] = np.arange(jump - 1, 0, -1)
    zeros, ones = _zeros_and_ones(x)
    return by_count[ones], by_count[zeros]


def _evaluate(of_block: OfBlock, blocks: int, x: Flags) -> Floats:
    return np.stack(of_block(x.reshape(len(x), blocks, -1)), axis=2).reshape(len(x), -1)


def _front(of_one_block: Numbers, blocks: int) -> Floats:
    points = np.array(list(product(of_one_block.tolist(), repeat=blocks)), float)
    return points.reshape(len(points), -1)


def _blocks_for(family: str, count: int, also: str = "") -> int:
    if count % 2 or not 2 <= count <= MAX_OBJECTIVES:
        raise SettingError(
            "problem", f"{family} needs an even M from 2 to {MAX_OBJECTIVES}{also}, not {count}"
        )
    return count // 2


def block_length(name: str, bits: int, blocks: int) -> int:
    if bits % blocks:
        raise SettingError("bits", f"n (bits) must be a multiple of {blocks} on {name}, not {bits}")
    return bits // blocks


def check_front_size(name: str, bits: int, size: int) -> None:
    if size > MAX_FRONT_SIZE:
        raise SettingError(
            "bits",
            f"with n = {bits:,} the front of {name} has {size:,} points, and the limit "
            f"is {MAX_FRONT_SIZE:,}",
        )


def room_for(front_size: int) -> int:
    return min(4 * front_size, MAX_POPULATION_OF_MANY_OBJECTIVES)


def _in_blocks(
    one: ProblemSpec, of_block: OfBlock, names: tuple[str, str], blocks: int
) -> ProblemSpec:
    """`one` is the problem of a single block."""
    assert one.bits and one.front.size
    title = f"{one.title}-{2 * blocks}"
    bits = one.bits * blocks
    size = one.front.size**blocks
    check_front_size(title.lower(), bits, size)
    points = one.front.sample(one.front.size)
    numbered = [f"{name}{block + 1}" for block in range(blocks) for name in names]
    return ProblemSpec(
        title=title,
        objectives=tuple(Objective(name, maximised=True) for name in numbered),
        front=LatticeFront(2 * blocks, int(points.max()), partial(_front, points, blocks)),
        bits=bits,
        has_size=True,
        evaluator=Evaluator(partial(_evaluate, of_block, blocks)),
        reference=(-1.0,) * (2 * blocks),
        starts_off_front=one.starts_off_front,
        default_population=room_for(size),
        default_mutation=one.default_mutation,
        default_generations=max(bits * math.log(bits), 100),
        default_axes=(0, 2),
    )


def one_min_max_in_blocks(count: int = 4, bits: int | None = None) -> ProblemSpec:
    blocks = _blocks_for("oneminmax-M", count, also=", or 3")
    if blocks == 1:
        return one_min_max(bits) if bits else one_min_max()
    length = block_length(f"oneminmax-{count}", bits or blocks * DEFAULT_LENGTHS[blocks], blocks)
    return _in_blocks(one_min_max(length), _zeros_and_ones, ("zeros", "ones"), blocks)


def lotz_in_blocks(count: int = 4, bits: int | None = None) -> ProblemSpec:
    blocks = _blocks_for("lotz-M", count)
    if blocks == 1:
        return leading_ones_trailing_zeros(bits) if bits else leading_ones_trailing_zeros()
    length = block_length(f"lotz-{count}", bits or blocks * DEFAULT_LENGTHS[blocks], blocks)
    one = leading_ones_trailing_zeros(length)
    problem = _in_blocks(one, _leading_and_trailing, ("lead", "trail"), blocks)
    return replace(problem, default_generations=max(problem.variables**2 / 2, 100))


def jumps_in_blocks(jump: int = 2, count: int = 4, bits: int | None = None) -> ProblemSpec:
    blocks = _blocks_for("ojzj-K-M", count)
    if blocks == 1:
        return one_jump_zero_jump(jump, bits)
    name = f"ojzj-{jump}-{count}"
    shortest = 2 * jump
    default_length = shortest + 2 if blocks <= 3 else shortest
    length = block_length(name, bits or blocks * default_length, blocks)
    if length < shortest:
        least = blocks * shortest
        raise SettingError("bits", f"n (bits) must be at least {least:,} on {name}, not {bits}")
    one = one_jump_zero_jump(jump, length)
    problem = _in_blocks(one, partial(_jumps, jump), ("ones", "zeros"), blocks)
    generations = min(3 * problem.variables**jump, MAX_DEFAULT_GENERATIONS)
    return replace(problem, default_generations=generations)
