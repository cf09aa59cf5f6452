"""LOTZ: leading ones against trailing zeros. Nothing is proven about its gaps."""

from sim.fronts.integer_line import IntegerLine
from sim.kernel.state import LOTZ
from sim.problems.spec import Objective, ProblemSpec


def leading_ones_trailing_zeros(bits: int = 101) -> ProblemSpec:
    return ProblemSpec(
        title="LOTZ",
        objectives=(
            Objective("f1", "leading ones", maximised=True),
            Objective("f2", "trailing zeros", maximised=True),
        ),
        front=IntegerLine(bits),
        bits=bits,
        has_size=True,
        kernel_code=LOTZ,
        reference=(-1, -1),
        default_population=26,
        default_generations=bits**2 / 2,
    )
