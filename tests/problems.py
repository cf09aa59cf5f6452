"""Small problems that several tests share."""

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
