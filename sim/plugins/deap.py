"""For DEAP: `toolbox.register("select", select)`."""

import random
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from deap import base, tools

from sim.arrays import Floats
from sim.checks import one_of
from sim.errors import InputError
from sim.plugins.cutting import cut, failures_last, finite, mean_distances, pareto_fronts
from sim.selection.points import checked_rule, selects_by_itself
from sim.user_code.rule import Rule

_SORTS = {"standard": tools.sortNondominated, "log": tools.sortLogNondominated}


class _Entry(NamedTuple):
    """A stand-in for an individual in DEAP's sorting. One individual can be in a pool twice."""

    row: int
    fitness: Any


@dataclass(eq=False)
class _HashableFitness:
    """A wrapper that lets DEAP sort its own `ConstrainedFitness`, which has no hash."""

    fitness: Any

    @property
    def violation(self) -> float:
        if self.fitness.valid:
            return 0
        violations = getattr(self.fitness, "constraint_violation", None)
        if violations is None:
            return 0
        return float(np.maximum(violations, 0).sum())

    def dominates(self, other: "_HashableFitness") -> bool:
        return bool(self.fitness.dominates(other.fitness)) or 0 < self.violation < other.violation


def select(
    individuals: Sequence[Any], k: int, nd: str = "standard", rule: str | Rule = "current"
) -> list[Any]:
    """Select `k` individuals as `tools.selNSGA2` does, except that `rule` cuts the last front.

    Like DEAP's own operators it draws from `random`, and sets `fitness.crowding_dist`.
    """
    one_of(nd, "nd", tuple(_SORTS))
    checked_rule(rule)
    if len(individuals) == 0 or k < 1:
        return []
    fitnesses = [individual.fitness for individual in individuals]
    costs = _costs(fitnesses)
    if all(map(_is_plain, fitnesses)):
        # DEAP's own sorting gives the same fronts, in quadratic time.
        fronts: Sequence[Any] = failures_last(costs, pareto_fronts)
    else:
        needed = len(fitnesses) if selects_by_itself(rule) else k
        fronts = _fronts_by_deap(fitnesses, needed, nd)
    chosen = cut(costs, fronts, k, rule, seed=random.getrandbits(63))
    distances = mean_distances(costs, chosen)
    for row, distance in zip(chosen.rows.tolist(), distances, strict=True):
        fitnesses[row].crowding_dist = distance
    return [individuals[row] for row in chosen.kept.tolist()]


def _costs(fitnesses: Sequence[Any]) -> Floats:
    """Return the weighted values, to be minimised. An invalid fitness gives a row of NaN."""
    objectives = len(fitnesses[0].weights)
    values = np.full((len(fitnesses), objectives), np.nan)
    for row, fitness in enumerate(fitnesses):
        if fitness.valid:
            values[row] = fitness.wvalues
    return finite(-values)


def _is_plain(fitness: Any) -> bool:
    """Return whether the fitness is evaluated, and goes by DEAP's default dominance."""
    return fitness.valid and getattr(fitness.dominates, "__func__", None) is base.Fitness.dominates


def _fronts_by_deap(fitnesses: Sequence[Any], k: int, nd: str) -> list[list[int]]:
    if all(isinstance(fitness, Hashable) for fitness in fitnesses):
        sort = _SORTS[nd]
        sortable = fitnesses
    else:
        sort = _SORTS["standard"]
        sortable = [_HashableFitness(fitness) for fitness in fitnesses]
    entries = [_Entry(row, fitness) for row, fitness in enumerate(sortable)]
    fronts = []
    for front in sort(entries, k):
        rows = [entry.row for entry in front]
        unevaluated = [row for row in rows if not fitnesses[row].valid]
        # DEAP lets a front pass that begins with such an individual.
        if unevaluated and fitnesses[rows[0]].valid:
            raise InputError(f"individual {unevaluated[0]} has not been evaluated")
        fronts.append(rows)
    return fronts
