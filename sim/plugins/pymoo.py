"""For pymoo: `NSGA2(survival=Survival())`."""

from bisect import bisect
from functools import partial
from typing import Any

import numpy as np
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from sim.arrays import Floats, Integers
from sim.plugins.cutting import Cut, cut, failures_last, finite, mean_distances
from sim.selection.points import checked_rule, sees_whole_pool
from sim.user_code.rule import Rule


class Survival(RankAndCrowding):  # type: ignore[misc]
    """pymoo's own survival, except that `rule` cuts the last front.

    A `crowding_func` other than the default gives the distances that mating goes by.
    """

    def __init__(
        self, nds: Any = None, crowding_func: Any = "cd", rule: str | Rule = "current"
    ) -> None:
        super().__init__(nds, crowding_func)
        self._rule = checked_rule(rule)
        self._has_own_crowding = crowding_func != "cd"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A checkpoint from a release without these arguments gets their defaults."""
        self.__dict__.update(state if "_rule" in state else state | vars(Survival()))

    def do(self, problem: Any, pop: Any, *args: Any, **kwargs: Any) -> Any:
        # Drawn here, so that a run's random numbers do not depend on whether anyone is feasible.
        ours = {"tie_seed": _draw_seed(**kwargs), "return_indices": False}
        kept = super().do(problem, pop, *args, **(kwargs | ours))
        if len(kept) and self.filter_infeasible and problem.has_constraints() and not kept[-1].feas:
            kept = _with_infeasible_ranked(pop, kept)
        return _rows_of(kept, pop) if kwargs.get("return_indices") else kept

    def _do(self, problem: Any, pop: Any, *_: Any, n_survive: int, **kwargs: Any) -> Any:
        seed = kwargs["tie_seed"] if "tie_seed" in kwargs else _draw_seed(**kwargs)
        if n_survive < 1:
            return pop[:0]
        values = np.array([individual.F for individual in pop.tolist()], float)
        needed = len(pop) if sees_whole_pool(self._rule) else n_survive
        fronts = failures_last(values, partial(self.nds.do, n_stop_if_ranked=needed))
        chosen = self._cut(pop, costs := finite(values), fronts, n_survive, seed)
        if self._has_own_crowding:
            by_rank = np.split(chosen.rows, np.flatnonzero(np.diff(chosen.ranks)) + 1)
            distances = [each for rows in by_rank for each in self.crowding_func.do(values[rows])]
        else:
            distances = mean_distances(costs, chosen)
        _mark(pop[chosen.rows], chosen.ranks.tolist(), distances)
        # pymoo's NSGA-III asks its survival for the best.
        self.opt = pop[chosen.kept[chosen.ranks[chosen.stays] == 0]]
        return pop[chosen.kept]

    def _cut(self, pop: Any, costs: Floats, fronts: list[Integers], keep: int, seed: int) -> Cut:
        return cut(costs, fronts, keep, self._rule, seed)


def _mark(individuals: Any, ranks: list[int], distances: list[float]) -> None:
    for individual, rank, distance in zip(individuals.tolist(), ranks, distances, strict=True):
        individual.data["rank"] = rank
        individual.data["crowding"] = distance


def _draw_seed(random_state: Any = None, seed: int | None = None, **_: Any) -> int:
    if random_state is None and seed is None:
        # Before 0.6.1.6 pymoo seeds NumPy's global generator, and hands over none.
        return int(np.random.randint(2**63, dtype=np.int64))
    return int(np.random.default_rng(random_state or seed).integers(2**63))


def _rows_of(some: Any, pop: Any) -> list[int]:
    rows = {individual: row for row, individual in enumerate(pop.tolist())}
    return [rows[individual] for individual in some.tolist()]


def _with_infeasible_ranked(pop: Any, kept: Any) -> Any:
    """pymoo leaves the infeasible without a rank, and equal ones in an order that depends on the
    processor. Here every survivor has a rank, and equal ones keep the pool's order."""
    feasible = bisect(kept, False, key=lambda individual: not individual.feas)
    others = pop[np.sort(_rows_of(kept[feasible:], pop))]
    levels = np.unique([each.cv for each in others.tolist()], return_inverse=True)[1]
    first = kept[feasible - 1].get("rank") + 1 if feasible else 0
    _mark(others, (first + levels).tolist(), [0.0] * len(others))
    kept[feasible:] = others[levels.argsort(kind="stable")]
    return kept
