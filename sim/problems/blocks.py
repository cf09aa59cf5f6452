"""OneMinMax with M objectives: each of M/2 equal blocks gives its zeros and its ones."""

import math
from functools import partial
from itertools import product

import numpy as np

from sim.arrays import Flags, Floats
from sim.checks import SettingError
from sim.fronts.finite import LatticeFront
from sim.problems.evaluator import Evaluator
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


def _with_ones(zeros: Floats, length: int) -> Floats:
    return np.stack([zeros, length - zeros], axis=2).reshape(len(zeros), -1)


def _evaluate(blocks: int, x: Flags) -> Floats:
    length = x.shape[1] // blocks
    ones = x.reshape(len(x), blocks, length).sum(axis=2)
    return _with_ones(length - ones, length)


def _front(blocks: int, length: int) -> Floats:
    return _with_ones(np.array(list(product(range(length + 1), repeat=blocks)), float), length)


def one_min_max_in_blocks(count: int = 4, bits: int | None = None) -> ProblemSpec:
    if count % 2 or not 2 <= count <= MAX_OBJECTIVES:
        raise SettingError(
            "problem", f"oneminmax-M needs an even M from 2 to {MAX_OBJECTIVES}, not {count}"
        )
    if count == 2:
        return one_min_max(bits) if bits else one_min_max()
    blocks = count // 2
    bits = bits or blocks * DEFAULT_LENGTHS[blocks]
    length, rest = divmod(bits, blocks)
    if rest:
        raise SettingError(
            "bits", f"n (bits) must be a multiple of {blocks} on oneminmax-{count}, not {bits}"
        )
    size = (length + 1) ** blocks
    if size > MAX_FRONT_SIZE:
        raise SettingError(
            "bits",
            f"with n = {bits:,} the front of oneminmax-{count} has {size:,} points, and the limit "
            f"is {MAX_FRONT_SIZE:,}",
        )
    names = [f"{kind}{block + 1}" for block in range(blocks) for kind in ("zeros", "ones")]
    return ProblemSpec(
        title=f"OneMinMax-{count}",
        objectives=tuple(Objective(name, maximised=True) for name in names),
        front=LatticeFront(count, length, partial(_front, blocks, length)),
        bits=bits,
        has_size=True,
        evaluator=Evaluator(partial(_evaluate, blocks)),
        reference=(-1.0,) * count,
        climbs=False,
        default_population=min(4 * size, MAX_POPULATION_OF_MANY_OBJECTIVES),
        default_generations=max(bits * math.log(bits), 100),
        telling_pair=(0, 2),
    )
