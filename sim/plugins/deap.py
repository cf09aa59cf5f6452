"""For DEAP: `toolbox.register("select", select)`."""

import random
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from deap import base, tools

from sim.checks import one_of
from sim.plugins.cutting import cut, failures_last, finite, mean_distances, pareto_fronts
from sim.selection.points import checked_rule, sees_whole_pool
from sim.user_code.rule import Rule

_SORTS = {"standard": tools.sortNondominated, "log": tools.sortLogNondominated}


class _Entry(NamedTuple):
    """Stands for an individual in DEAP's sorting. One individual can be in a pool twice."""

    row: int
    fitness: Any


@dataclass(eq=False)
class _HashableFitness:
    """DEAP cannot sort its own `ConstrainedFitness`, which has no hash."""

    fitness: Any

    @property
    def violated(self) -> float:
        flags = None if self.fitness.valid else getattr(self.fitness, "constraint_violation", None)
        return 0 if flags is None else float(np.maximum(flags, 0).sum())

    def dominates(self, other: "_HashableFitness") -> bool:
        return bool(self.fitness.dominates(other.fitness)) or 0 < self.violated < other.violated


def select(
    individuals: Sequence[Any], k: int, nd: str = "standard", rule: str | Rule = "current"
) -> list[Any]:
    """In place of `tools.selNSGA2`: the same fronts, of which `rule` cuts the last.

    Like DEAP's own operators it draws from `random`, and sets `fitness.crowding_dist`.
    """
    one_of(nd, "nd", tuple(_SORTS))
    checked_rule(rule)
    if len(individuals) == 0 or k < 1:
        return []
    fitnesses = [individual.fitness for individual in individuals]
    values = np.full((len(fitnesses), len(fitnesses[0].weights)), np.nan)
    for row, fitness in enumerate(fitnesses):
        if fitness.valid:
            values[row] = fitness.wvalues
    costs = finite(-values)
    if all(map(_is_plain, fitnesses)):
        # DEAP's own sorting gives the same fronts, in quadratic time.
        fronts: Sequence[Any] = failures_last(costs, pareto_fronts)
    else:
        fronts = _fronts_by_deap(fitnesses, len(fitnesses) if sees_whole_pool(rule) else k, nd)
    chosen = cut(costs, fronts, k, rule, random.getrandbits(63))
    for row, distance in zip(chosen.rows.tolist(), mean_distances(costs, chosen), strict=True):
        fitnesses[row].crowding_dist = distance
    return [individuals[row] for row in chosen.kept.tolist()]


def _is_plain(fitness: Any) -> bool:
    return fitness.valid and getattr(fitness.dominates, "__func__", None) is base.Fitness.dominates


def _fronts_by_deap(fitnesses: Sequence[Any], k: int, nd: str) -> list[list[int]]:
    if not all(isinstance(fitness, Hashable) for fitness in fitnesses):
        nd = "standard"
        sortable = list(map(_HashableFitness, fitnesses))
    else:
        sortable = list(fitnesses)
    entries = [_Entry(*pair) for pair in enumerate(sortable)]
    fronts = [[entry.row for entry in front] for front in _SORTS[nd](entries, k)]
    for front in fronts:
        unevaluated = [row for row in front if not fitnesses[row].valid]
        # DEAP lets a front pass that begins with such an individual.
        if unevaluated and fitnesses[front[0]].valid:
            raise ValueError(f"individual {unevaluated[0]} has not been evaluated")
    return fronts
