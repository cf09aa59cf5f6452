"""The problems of Zitzler, Deb and Thiele (2000)."""

import math

from sim.arrays import Floats
from sim.kernel.compiling import inlined
from sim.kernel.state import ZDT2, ZDT3, ZDT4, ZDT6


@inlined
def zdt(problem: int, x: Floats) -> tuple[float, float]:
    f1 = x[0]
    rest = 0.0
    for value in x[1:]:
        rest += value**2 - 10 * math.cos(4 * math.pi * value) + 10 if problem == ZDT4 else value
    if problem == ZDT4:
        g = 1 + rest
    elif problem == ZDT6:
        f1 = 1 - math.exp(-4 * x[0]) * math.sin(6 * math.pi * x[0]) ** 6
        g = 1 + 9 * (rest / (len(x) - 1)) ** 0.25
    else:
        g = 1 + 9 * rest / (len(x) - 1)
    share = f1 / g
    if problem in (ZDT2, ZDT6):
        return f1, g * (1 - share**2)
    ripple = share * math.sin(10 * math.pi * f1) if problem == ZDT3 else 0.0
    return f1, g * (1 - math.sqrt(share) - ripple)
