"""For Optuna: `NSGAIISampler(elite_population_selection_strategy=Elites(50))`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from optuna.study import StudyDirection

from sim.checks import whole_number
from sim.plugins.survivors import survivors
from sim.settings import MAX_SEED


class Elites:
    """Optuna passes neither its population size nor its generator, so give the size here too.

    Ties are broken by the seed and the trials' numbers, so a resumed study chooses alike.
    """

    def __init__(self, population_size: int, seed: int = 1) -> None:
        self._size = whole_number(population_size, "population_size", 2, MAX_SEED)
        self._seed = whole_number(seed, "seed", 0, MAX_SEED)

    def __call__(self, study: Any, population: Sequence[Any]) -> list[Any]:
        if not population:
            return []
        signs = [-1 if each == StudyDirection.MAXIMIZE else 1 for each in study.directions]
        costs = np.array([trial.values for trial in population], float) * signs
        constraints = [_constraints(trial) for trial in population]
        # Where others have constraint values, a trial without any is not known to be feasible.
        unknown = np.inf if any(constraints) else 0.0
        violations = np.array(
            [np.maximum(each, 0).sum() if each else unknown for each in constraints]
        )
        seed = (self._seed + max(trial.number for trial in population)) % MAX_SEED
        return [population[row] for row in survivors(costs, violations, self._size, seed).rows]


def _constraints(trial: Any) -> list[float]:
    named = getattr(trial, "constraints", None)
    return list(named.values() if named else trial.system_attrs.get("constraints") or ())
