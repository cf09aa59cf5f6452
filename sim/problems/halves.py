"""OneMinMax with three objectives (Wietheger and Doerr, 2023). Every string is optimal."""

import math
from functools import partial
from itertools import product

import numpy as np

from sim.arrays import Flags, Floats
from sim.fronts.finite import LatticeFront
from sim.problems.blocks import block_length, check_front_size, room_for
from sim.problems.evaluator import Evaluator
from sim.problems.spec import Objective, ProblemSpec

NAME = "oneminmax-3"


def _with_zeros(ones: Floats, bits: int) -> Floats:
    return np.column_stack([bits - ones.sum(axis=1), ones])


def _evaluate(x: Flags) -> Floats:
    return _with_zeros(x.reshape(len(x), 2, -1).sum(axis=2), x.shape[1])


def _front(bits: int) -> Floats:
    points = _with_zeros(np.array(list(product(range(bits // 2 + 1), repeat=2)), float), bits)
    return points[np.lexsort(points.T[::-1])]


def one_min_max_of_halves(bits: int = 12) -> ProblemSpec:
    size = (block_length(NAME, bits, blocks=2) + 1) ** 2
    check_front_size(NAME, bits, size)
    return ProblemSpec(
        title="OneMinMax-3",
        objectives=tuple(Objective(name, maximised=True) for name in ("zeros", "ones1", "ones2")),
        front=LatticeFront(3, bits, partial(_front, bits)),
        bits=bits,
        has_size=True,
        evaluator=Evaluator(_evaluate),
        reference=(-1.0,) * 3,
        starts_off_front=False,
        default_population=room_for(size),
        default_generations=max(bits * math.log(bits), 100),
        default_axes=(1, 2),
    )
