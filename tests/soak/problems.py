"""Users' problems that are valid, and awkward in one way each."""

import numpy as np

import sim


def bowls(x):
    return np.column_stack([(x**2).sum(axis=1), ((x - 1) ** 2).sum(axis=1)])


def sometimes_nan(x):
    return np.where((x[:, :1] * 1000).astype(int) % 5 == 0, np.nan, bowls(x))


def corners(x):
    return np.abs(x[:, None, :] - np.eye(5)).sum(axis=2)


BOX = {"lower": [-1, -1], "upper": [2, 2]}

markup = sim.Problem(
    bowls, **BOX, names=("[/b] cost", "=重量 {x}"), variable_names=("[red]", "a b"), maximise=False
)
failing = sim.Problem(sometimes_nan, **BOX)
scarce = sim.Problem(bowls, **BOX, constraints=lambda x: np.abs(x[:, 0] - 0.5) - 0.02)
infeasible = sim.Problem(bowls, **BOX, constraints=lambda x: 1 + x[:, 0] ** 2)
one_point = sim.Problem(lambda x: (x[:, 0].round(), x[:, 0].round()), **BOX)
constant = sim.Problem(lambda x: (x[:, 0], 0 * x[:, 0]), **BOX)
far_away = sim.Problem(lambda x: bowls(x) * (1e-9, 1e12) + (5, -1e15), **BOX)
knapsack = sim.Problem(
    lambda x: (x @ np.arange(1, 10), x.sum(axis=1) ** 2), bits=9, maximise=[True, False]
)
five = sim.Problem(corners, [0] * 5, [1] * 5, names=list("abcde"))
flat_of_three = sim.Problem(
    lambda x: np.column_stack([bowls(x).round(1), 0 * x[:, 0]]),
    **BOX,
    names=list("abc"),
    constraints=lambda x: x[:, 0] - 0.7,
)
