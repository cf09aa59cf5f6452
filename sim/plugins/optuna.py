"""For Optuna: `NSGAIISampler(elite_population_selection_strategy=Elites(50))`."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
from optuna.study import StudyDirection

from sim.arrays import Floats, Integers
from sim.checks import whole_number
from sim.errors import InputError
from sim.limits import MAX_SEED
from sim.plugins.cutting import cut, finite, pareto_fronts
from sim.selection.points import checked_rule
from sim.user_code.rule import Rule

try:
    # Optuna has no public name for its ranking.
    from optuna.samplers.nsgaii._elite_population_selection_strategy import (
        _crowding_distance_sort,
        _rank_population,
    )
except ImportError:
    _crowding_distance_sort = None
    _rank_population = None


class Elites:
    """Optuna's own choice of parents, except that `rule` cuts the last feasible front.

    Optuna passes neither its population size nor its generator, so give the size here too.
    Ties are broken by the seed and the trials' numbers, so a resumed study chooses alike.
    """

    # This default serves a sampler that was pickled by a release without this argument.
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
        is_feasible = violations == 0
        costs[is_feasible] = finite(costs[is_feasible])
        if _rank_population is None:
            fronts = _documented_fronts(costs, violations)
        else:
            fronts = _fronts_by_optuna(study, population)
        # Optuna 4 ranks trials without constraint values behind the infeasible, and so do we.
        feasible_fronts = list(takewhile(lambda front: is_feasible[front].all(), fronts))
        infeasible_fronts = fronts[len(feasible_fronts) :]

        newest_trial = max(trial.number for trial in population)
        seed = (self._seed + newest_trial) % MAX_SEED
        elites = []
        if feasible_fronts:
            chosen = cut(costs, feasible_fronts, self._size, self._rule, seed)
            elites = [population[row] for row in chosen.kept.tolist()]
        for front in infeasible_fronts:
            trials = [population[row] for row in front]
            room = self._size - len(elites)
            if 0 < room < len(trials) and _crowding_distance_sort is not None:
                _crowding_distance_sort(trials)
            elites += trials[:room]
        return elites


def _violation(trial: Any) -> float:
    named = getattr(trial, "constraints", None)
    stated = named.values() if named else trial.system_attrs.get("constraints")
    values = list(stated or ())
    if np.isnan(values).any():
        raise InputError(f"trial {trial.number} has a constraint whose value is NaN")
    return float(sum(value for value in values if value > 0))


def _fronts_by_optuna(study: Any, population: Sequence[Any]) -> list[Integers]:
    row_of = {id(trial): row for row, trial in enumerate(population)}
    fronts = []
    for trials in _rank_population(list(population), study.directions, is_constrained=True):
        rows = [row_of[id(trial)] for trial in trials]
        fronts.append(np.array(rows, int))
    return fronts


def _documented_fronts(costs: Floats, violations: Floats) -> list[Integers]:
    """Rank the feasible by dominance, and then the others by violation.

    This serves an Optuna that has moved its own ranking.
    """
    feasible = np.flatnonzero(violations == 0)
    fronts: list[Integers] = [feasible[front] for front in pareto_fronts(costs[feasible])]
    for level in np.unique(violations[violations > 0]):
        fronts.append(np.flatnonzero(violations == level))
    return fronts
