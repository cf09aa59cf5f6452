"""For Optuna: `NSGAIISampler(elite_population_selection_strategy=Elites(50))`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from optuna.study import StudyDirection

from sim.arrays import Floats, Integers
from sim.checks import whole_number
from sim.plugins.cutting import cut, finite, pareto_fronts
from sim.selection.points import NO_ROWS, checked_rule
from sim.settings import MAX_SEED
from sim.user_code.rule import Rule

try:
    # Optuna has no public name for its ranking.
    from optuna.samplers.nsgaii._elite_population_selection_strategy import (
        _crowding_distance_sort,
        _rank_population,
    )
except ImportError:
    _rank_population = _crowding_distance_sort = None


class Elites:
    """Optuna's own choice of parents, except that `rule` cuts the last feasible front.

    Optuna passes neither its population size nor its generator, so give the size here too.
    Ties are broken by the seed and the trials' numbers, so a resumed study chooses alike.
    """

    # Also for a sampler that was pickled by a release without this argument.
    _rule: str | Rule = "current"

    def __init__(self, population_size: int, seed: int = 1, rule: str | Rule = "current") -> None:
        self._size = whole_number(population_size, "population_size", 2, MAX_SEED)
        self._seed = whole_number(seed, "seed", 0, MAX_SEED)
        self._rule = checked_rule(rule)

    def __call__(self, study: Any, population: Sequence[Any]) -> list[Any]:
        if not population:
            return []
        signs = [-1 if each == StudyDirection.MAXIMIZE else 1 for each in study.directions]
        costs = np.array([trial.values for trial in population], float) * signs
        violations = np.array([_violation(trial) for trial in population])
        costs[violations == 0] = finite(costs[violations == 0])
        if _rank_population is None:
            fronts = _documented_fronts(costs, violations)
        else:
            row_of = {id(trial): row for row, trial in enumerate(population)}
            by_rank = _rank_population(list(population), study.directions, is_constrained=True)
            fronts = [np.array([row_of[id(trial)] for trial in front], int) for front in by_rank]
        seed = (self._seed + max(trial.number for trial in population)) % MAX_SEED
        feasible = [front for front in fronts if not violations[front].any()]
        kept = cut(costs, feasible, self._size, self._rule, seed).kept if feasible else NO_ROWS
        elites = [population[row] for row in kept.tolist()]
        for front in fronts[len(feasible) :]:
            trials = [population[row] for row in front]
            room = self._size - len(elites)
            if 0 < room < len(trials) and _crowding_distance_sort is not None:
                _crowding_distance_sort(trials)
            elites += trials[:room]
        return elites


def _violation(trial: Any) -> float:
    named = getattr(trial, "constraints", None)
    values = list(named.values() if named else trial.system_attrs.get("constraints") or ())
    if np.isnan(values).any():
        raise ValueError(f"trial {trial.number} has a constraint whose value is NaN")
    return float(sum(value for value in values if value > 0))


def _documented_fronts(costs: Floats, violations: Floats) -> list[Integers]:
    """For an Optuna that has moved its ranking: the feasible by dominance, then by violation."""
    feasible = np.flatnonzero(violations == 0)
    levels = np.unique(violations[violations > 0])
    fronts: list[Integers] = [feasible[front] for front in pareto_fronts(costs[feasible])]
    return [*fronts, *(np.flatnonzero(violations == level) for level in levels)]
