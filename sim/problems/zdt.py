"""The problems of Zitzler, Deb and Thiele (2000), with the set-up of Deb et al. (2002).

The kernel evaluates them. Here are their bounds and their fronts, on which g = 1.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from sim.arrays import Floats
from sim.fronts.real import RealFront
from sim.kernel import state
from sim.problems.spec import ProblemSpec, directions, minimised

FRONT_POINTS = 1000
FINE_POINTS = 200_001

# From f1 to the least f2 there.
Curve = Callable[[Floats], Floats]


def zdt1() -> ProblemSpec:
    return _zdt("ZDT1", state.ZDT1, _unit_bounds(30), _convex)


def zdt2() -> ProblemSpec:
    return _zdt("ZDT2", state.ZDT2, _unit_bounds(30), _concave)


def zdt3() -> ProblemSpec:
    return _zdt("ZDT3", state.ZDT3, _unit_bounds(30), _rippled)


def zdt4() -> ProblemSpec:
    bounds = np.array([[0.0] + [-5.0] * 9, [1.0] + [5.0] * 9])
    return _zdt("ZDT4", state.ZDT4, bounds, _convex)


def zdt6() -> ProblemSpec:
    # f1 is least where tan(6πx) = 9π.
    angle = float(np.arctan(9 * np.pi))
    least_f1 = float(1 - np.exp(-4 * angle / (6 * np.pi)) * np.sin(angle) ** 6)
    return _zdt("ZDT6", state.ZDT6, _unit_bounds(10), _concave, least_f1)


def _zdt(
    title: str, kernel_code: int, bounds: Floats, curve: Curve, least_f1: float = 0.0
) -> ProblemSpec:
    objectives = minimised(2)
    return ProblemSpec(
        title=title,
        objectives=objectives,
        front=RealFront(directions(objectives), partial(_front_points, curve, least_f1)),
        bounds=bounds,
        kernel_code=kernel_code,
        reference=(1.1, 1.1),
    )


def _unit_bounds(variables: int) -> Floats:
    return np.repeat([[0.0], [1.0]], variables, axis=1)


def _convex(f1: Floats) -> Floats:
    return 1 - np.sqrt(f1)


def _concave(f1: Floats) -> Floats:
    return 1 - f1**2


def _rippled(f1: Floats) -> Floats:
    ripple: Floats = f1 * np.sin(10 * np.pi * f1)
    return _convex(f1) - ripple


@cache
def _front_points(curve: Curve, least_f1: float) -> Floats:
    """Return points that are evenly spaced along the front, with both ends of every piece."""
    f1 = least_f1 + (1 - least_f1) * np.linspace(0, 1, FINE_POINTS) ** 2
    f2 = curve(f1)
    non_dominated = np.flatnonzero(f2 <= np.minimum.accumulate(f2))
    points = np.column_stack([f1, f2])[non_dominated]
    is_jump = np.diff(non_dominated) > 1
    lengths = np.where(is_jump, 0, np.hypot(*np.diff(points, axis=0).T))
    along = np.cumsum([0, *lengths])
    evenly_spaced = np.searchsorted(along, np.linspace(0, along[-1], FRONT_POINTS))
    piece_ends = np.flatnonzero(is_jump)
    front: Floats = points[np.unique(np.concatenate([evenly_spaced, piece_ends, piece_ends + 1]))]
    return front
