"""How should an island make its electricity? Gas emits, nuclear leaves waste, and solar takes land.

With three objectives, the front is a surface. The factors are made up.
"""

import numpy as np

import sim

DEMAND = 10  # TWh a year
HARM = np.array([0.45, 2.5, 12.0])  # for each TWh: Mt of CO2, t of waste, km² of land


def harms(x):
    """Gas takes a share of the demand, and nuclear a share of the rest. Losses add to all three."""
    gas, nuclear, losses = x.T
    mix = np.column_stack([gas, (1 - gas) * nuclear, (1 - gas) * (1 - nuclear)])
    return mix * HARM * DEMAND * (1 + losses[:, None])


problem = sim.Problem(
    harms,
    lower=[0, 0, 0.05],
    upper=[1, 1, 0.5],
    names=("CO2", "waste", "land"),
    variable_names=("gas", "nuclear", "losses"),
)
