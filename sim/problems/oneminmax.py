"""OneMinMax: zeros against ones. Every string lies on the front."""

import math

from sim.fronts.integer_line import IntegerLine
from sim.kernel.state import ONEMINMAX
from sim.problems.spec import Objective, ProblemSpec


def one_min_max(bits: int = 101) -> ProblemSpec:
    return ProblemSpec(
        title="OneMinMax",
        objectives=(
            Objective("f1", "zero bits", maximised=True),
            Objective("f2", "one bits", maximised=True),
        ),
        front=IntegerLine(bits),
        bits=bits,
        has_size=True,
        kernel_code=ONEMINMAX,
        reference=(-1, -1),
        starts_off_front=False,
        has_bound=True,
        default_population=26,
        default_generations=bits * math.log(bits),
    )
