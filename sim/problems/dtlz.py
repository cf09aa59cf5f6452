"""DTLZ1, DTLZ2 and DTLZ7 (Deb, Thiele, Laumanns and Zitzler, 2002), with M objectives.

The first M − 1 variables say where along the front a point lies. The others give its distance
from the front, and there are as many of those as the authors suggest.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations, product

import numpy as np

from sim.arrays import Floats
from sim.checks import whole_number
from sim.fronts.real import RealFront
from sim.problems.evaluator import Evaluator
from sim.problems.spec import MAX_OBJECTIVES, ProblemSpec, directions, minimised

# A true front is sampled at no more points than this.
FRONT_POINTS = 861
# On DTLZ7, a point is optimal if each of its first M − 1 variables lies in one of these ranges.
OPTIMAL_RANGES = ((0, 0.251411836), (0.631626531, 0.859400856))


def _products(scale: Floats, staying: Floats, leaving: Floats) -> Floats:
    """Return the objectives: each takes the staying factors so far, and then one leaving factor."""
    so_far: Floats = np.column_stack([scale, staying]).cumprod(axis=1)
    so_far[:, :-1] *= leaving
    return np.ascontiguousarray(so_far[:, ::-1])


def _evaluate_dtlz1(count: int, x: Floats) -> Floats:
    places = x[:, : count - 1]
    offsets = x[:, count - 1 :] - 0.5
    distance = 100 * (1 + offsets**2 - np.cos(20 * np.pi * offsets)).sum(axis=1)
    return _products((1 + distance) / 2, places, 1 - places)


def _evaluate_dtlz2(count: int, x: Floats) -> Floats:
    angles = x[:, : count - 1] * np.pi / 2
    radius = 1 + ((x[:, count - 1 :] - 0.5) ** 2).sum(axis=1)
    return _products(radius, np.cos(angles), np.sin(angles))


def _evaluate_dtlz7(count: int, x: Floats) -> Floats:
    places = x[:, : count - 1]
    distance = 1 + 9 * x[:, count - 1 :].mean(axis=1)
    return _with_last_objective(places, distance)


def _with_last_objective(places: Floats, distance: Floats | float) -> Floats:
    waves = (places * (1 + np.sin(3 * np.pi * places))).sum(axis=1)
    return np.column_stack([places, (1 + distance) * (places.shape[1] + 1) - waves])


def _simplex(count: int) -> Floats:
    """Return an even grid of the points whose coordinates add up to 1 (Das and Dennis, 1998)."""
    steps = 1
    while math.comb(steps + count, count - 1) <= FRONT_POINTS:
        steps += 1
    slots = steps + count - 1
    dividers = np.array([(-1, *inner, slots) for inner in combinations(range(slots), count - 1)])
    points: Floats = (np.diff(dividers, axis=1) - 1) / steps
    return points


def _front_of_dtlz1(count: int) -> Floats:
    return _simplex(count) / 2


def _front_of_dtlz2(count: int) -> Floats:
    rays = _simplex(count)
    points: Floats = rays / np.linalg.norm(rays, axis=1, keepdims=True)
    return points


def _front_of_dtlz7(count: int) -> Floats:
    (_, end_of_first), (start_of_second, end) = OPTIMAL_RANGES
    hole = start_of_second - end_of_first
    values = np.linspace(0, end - hole, int(FRONT_POINTS ** (1 / (count - 1))))
    values[values > end_of_first] += hole
    return _with_last_objective(np.array(list(product(values, repeat=count - 1))), distance=1)


def _dtlz(
    number: int,
    count: int,
    evaluate: Callable[[int, Floats], Floats],
    front: Callable[[int], Floats],
    *,
    distance_variables: int,
    reference: tuple[float, float],
    generations: int,
) -> ProblemSpec:
    """`reference` has the hypervolume's point in all objectives but the last, and in the last."""
    whole_number(count, f"M (the objectives of dtlz{number}-M)", 2, MAX_OBJECTIVES, "problem")
    objectives = minimised(count)
    variables = count - 1 + distance_variables
    in_others, in_last = reference
    return ProblemSpec(
        title=f"DTLZ{number}" if count == 3 else f"DTLZ{number}-{count}",
        objectives=objectives,
        front=RealFront(directions(objectives), partial(front, count)),
        bounds=np.array([[0.0] * variables, [1.0] * variables]),
        evaluator=Evaluator(partial(evaluate, count)),
        reference=(*[in_others] * (count - 1), in_last),
        default_population=91 if count == 3 else 100,
        default_generations=generations,
    )


def dtlz1(count: int = 3) -> ProblemSpec:
    """A flat front, behind many local ones."""
    return _dtlz(
        1,
        count,
        _evaluate_dtlz1,
        _front_of_dtlz1,
        distance_variables=5,
        reference=(0.55, 0.55),
        generations=400,
    )


def dtlz2(count: int = 3) -> ProblemSpec:
    """A part of the unit sphere."""
    return _dtlz(
        2,
        count,
        _evaluate_dtlz2,
        _front_of_dtlz2,
        distance_variables=10,
        reference=(1.1, 1.1),
        generations=150,
    )


def dtlz7(count: int = 3) -> ProblemSpec:
    """A front in 2^(M − 1) pieces."""
    return _dtlz(
        7,
        count,
        _evaluate_dtlz7,
        _front_of_dtlz7,
        distance_variables=20,
        reference=(0.95, 22 * count / 10),
        generations=250,
    )
