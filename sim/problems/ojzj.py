"""OneJumpZeroJump (Doerr and Zheng, 2021): the two ends of its front lie K bits from the rest."""

from functools import partial

import numpy as np

from sim.arrays import Floats
from sim.checks import whole_number
from sim.fronts.finite import LatticeFront
from sim.kernel.state import OJZJ
from sim.problems.spec import MAX_POPULATION_OF_REALS, Objective, ProblemSpec

MAX_BITS = MAX_POPULATION_OF_REALS
MAX_DEFAULT_GENERATIONS = 10_000_000


def _front(jump: int, bits: int) -> Floats:
    f1 = jump + np.array([0, *range(jump, bits - jump + 1), bits], float)
    return np.column_stack([f1, bits + 2 * jump - f1])


def one_jump_zero_jump(jump: int = 2, bits: int | None = None) -> ProblemSpec:
    whole_number(jump, "K (the jump of ojzj-K)", 2, MAX_BITS // 2, "problem")
    bits = bits or min(max(2 * jump + 2, 10), MAX_BITS)
    whole_number(bits, f"n (bits) on ojzj-{jump}", 2 * jump, MAX_BITS, "bits")
    front = LatticeFront(2, bits + jump, partial(_front, jump, bits))
    return ProblemSpec(
        title=f"OJZJ-{jump}",
        objectives=(
            Objective("f1", "ones, with a jump", maximised=True),
            Objective("f2", maximised=True),
        ),
        front=front,
        bits=bits,
        has_size=True,
        kernel_code=OJZJ,
        kernel_parameter=jump,
        reference=(-1.0, -1.0),
        # With these, Doerr and Qu prove that the front is covered in O(n^K) generations.
        default_population=min(4 * front.size, MAX_POPULATION_OF_REALS),
        default_mutation="bit-wise",
        default_generations=min(3 * bits**jump, MAX_DEFAULT_GENERATIONS),
    )
