"""DTLZ2 (Deb, Thiele, Laumanns and Zitzler, 2002), with three objectives."""

import numpy as np

from sim.arrays import Floats
from sim.fronts.real import RealFront
from sim.problems.evaluator import Evaluator
from sim.problems.spec import ProblemSpec, directions, minimised

VARIABLES = 12
# The true front is sampled along the rays through a triangular grid with so many steps a side.
FRONT_STEPS = 40


def evaluate(x: Floats) -> Floats:
    """The first two variables are angles, and the others give the distance from the front."""
    latitude = x[:, 0] * np.pi / 2
    longitude = x[:, 1] * np.pi / 2
    radius = 1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1)
    return np.column_stack(
        [
            radius * np.cos(latitude) * np.cos(longitude),
            radius * np.cos(latitude) * np.sin(longitude),
            radius * np.sin(latitude),
        ]
    )


def true_front() -> Floats:
    """Return points of the unit sphere, where no objective is negative."""
    steps = range(FRONT_STEPS + 1)
    rays = np.array([(a, b, FRONT_STEPS - a - b) for a in steps for b in steps[: len(steps) - a]])
    points: Floats = rays / np.linalg.norm(rays, axis=1, keepdims=True)
    return points


def dtlz2() -> ProblemSpec:
    objectives = minimised(3)
    return ProblemSpec(
        title="DTLZ2",
        objectives=objectives,
        front=RealFront(directions(objectives), true_front),
        bounds=np.array([[0.0] * VARIABLES, [1.0] * VARIABLES]),
        evaluator=Evaluator(evaluate),
        reference=(1.1, 1.1, 1.1),
        default_population=91,
        default_generations=150,
    )
