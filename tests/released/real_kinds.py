"""The pinned runs with real variables, constraints or a user's function."""

import json
from pathlib import Path

import numpy as np

import sim
from tests.helpers.problems import bowls

REAL_SUMS = json.loads((Path(__file__).parent / "real_runs.json").read_text("utf-8"))
REAL_KINDS = {
    "zdt1": {"problem": "zdt1"},
    "zdt4": {
        "problem": "zdt4",
        "mating": "fair",
        "crossover_eta": 2.5,
        "mutation_probability": 0.4,
        "mutation_eta": 7.5,
    },
    "large-front": {"problem": "large-front", "bits": 20, "mutation": "bit-wise"},
    "constrained": {
        "problem": sim.Problem(
            bowls, [-1] * 3, [2] * 3, constraints=lambda x: np.c_[0.8 - x[:, 0], x[:, 1] - 0.3]
        )
    },
    "bits": {
        "problem": sim.Problem(
            lambda x: (x @ np.arange(1, 13), x.sum(axis=1) ** 2), bits=12, maximise=[True, False]
        ),
        "mating": "tournament",
    },
}
