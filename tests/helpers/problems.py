"""Small problems that several tests share."""

import math

import numpy as np

import sim


def bowls(x):
    return np.column_stack([(x**2).sum(axis=1), ((x - 1) ** 2).sum(axis=1)])


def coarse(x):
    """Few distinct values, so that there are copies and ties; and some failures."""
    scores = np.round(np.column_stack([x[:, 0], 3 * x[:, 0] + x[:, 1]]) * 8)
    return np.where(x[:, :1] > 0.95, np.nan, scores)


CONSTRAINED = sim.Problem(
    coarse, [0, 0], [1, 1], maximise=[True, False], constraints=lambda x: np.round(2 - 8 * x[:, 1])
)


SMALL_PROBLEMS = [
    ("ojzj-2", 4),
    ("ojzj-2", 7),
    ("ojzj-3", 8),
    ("oneminmax-4", 6),
    ("oneminmax-6", 3),
    ("oneminmax-2", 7),
    ("lotz", 5),
]


def line_problem(shift=0.0, scale=1.0, **options):
    def evaluate(x):
        return shift + scale * x[:, 0], scale * (1 - x[:, 0] + x[:, 1])

    return sim.Problem(evaluate, [0, 0], [1, 1], **options)


def up_to(limit, start=-math.inf):
    """Return a rule that is even, but only where f1 lies between these two."""

    def partial(points, ranks, keep, rng):
        beyond = np.maximum(points[:, 0] - limit, start - points[:, 0])
        inside = np.flatnonzero(beyond < 0)
        if len(inside) <= keep:
            return np.argsort(beyond)[:keep]
        return inside[sim.select(points[inside], keep, rule="spea2", maximise=False)]

    return sim.Rule(select=partial)
