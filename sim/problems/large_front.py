"""LargeFront (Horoba and Neumann): all strings are optimal, and the front is exponential."""

import math

import numpy as np

from sim.arrays import Flags, Numbers
from sim.checks import SettingError
from sim.fronts.base import Span
from sim.fronts.real import RealFront
from sim.kernel.state import LARGE_FRONT
from sim.problems.spec import Objective, ProblemSpec

# Up to here, doubles hold the objectives exactly.
MAX_BITS = 80


class ExponentialFront(RealFront):
    """It is too large to list, but the points with whole numbers show where it runs."""

    def __init__(self, bits: int) -> None:
        super().__init__(maximised=(True, True))
        self._bits = bits

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        return Span(0, self._bits), Span(0, self._bits)

    def sample(self, count: int) -> Numbers:
        k = np.unique(np.linspace(0, self._bits // 2, count).round())
        return np.column_stack([2 * k, self._bits - 2 * k])

    def holds(self, points: Numbers) -> Flags:
        return np.ones(len(points), bool)


def large_front(bits: int = 60) -> ProblemSpec:
    if bits % 2 or bits > MAX_BITS:
        raise SettingError(
            "bits", f"n (bits) must be even and at most {MAX_BITS} on LargeFront, not {bits}"
        )
    return ProblemSpec(
        title="LargeFront",
        objectives=(
            Objective("f1", "2k + a fraction", maximised=True),
            Objective("f2", maximised=True),
        ),
        front=ExponentialFront(bits),
        bits=bits,
        has_size=True,
        kernel_code=LARGE_FRONT,
        reference=(-1.0, -1.0),
        starts_off_front=False,
        # The least with which `current` provably covers every k.
        default_population=math.ceil(2 * bits / 3) + 3,
        default_generations=1000,
    )
