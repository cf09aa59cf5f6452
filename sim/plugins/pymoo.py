"""For pymoo: `NSGA2(survival=Survival())`."""

from bisect import bisect
from functools import partial
from typing import Any

import numpy as np
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from sim.arrays import Floats, Integers
from sim.plugins.cutting import Cut, cut, failures_last, finite, mean_distances
from sim.selection.points import checked_rule, selects_by_itself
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
        """Restore a checkpoint. One from a release without our arguments gets their defaults."""
        if "_rule" not in state:
            state = state | vars(Survival())
        self.__dict__.update(state)

    def do(self, problem: Any, pop: Any, *args: Any, **kwargs: Any) -> Any:
        # Drawn here, so that a run's random numbers do not depend on whether anyone is feasible.
        tie_seed = _draw_seed(**kwargs)
        options = kwargs | {"tie_seed": tie_seed, "return_indices": False}
        kept = super().do(problem, pop, *args, **options)
        if len(kept) and self.filter_infeasible and problem.has_constraints() and not kept[-1].feas:
            kept = _with_infeasible_ranked(pop, kept)
        if kwargs.get("return_indices"):
            return _rows_of(kept, pop)
        return kept

    def _do(self, problem: Any, pop: Any, *_: Any, n_survive: int, **kwargs: Any) -> Any:
        seed = kwargs["tie_seed"] if "tie_seed" in kwargs else _draw_seed(**kwargs)
        if n_survive < 1:
            return pop[:0]
        values = np.array([individual.F for individual in pop.tolist()], float)
        needed = len(pop) if selects_by_itself(self._rule) else n_survive
        fronts = failures_last(values, partial(self.nds.do, n_stop_if_ranked=needed))
        costs = finite(values)
        chosen = self._cut(pop, costs, fronts, n_survive, seed)
        if self._has_own_crowding:
            distances = self._user_distances(values, chosen)
        else:
            distances = mean_distances(costs, chosen)
        _mark(pop[chosen.rows], chosen.ranks.tolist(), distances)
        # pymoo's NSGA-III asks its survival for the best.
        is_best = chosen.stays & (chosen.ranks == 0)
        self.opt = pop[chosen.rows[is_best]]
        return pop[chosen.kept]

    def _user_distances(self, values: Floats, chosen: Cut) -> list[float]:
        """Return what the user's `crowding_func` gives, front by front."""
        front_starts = np.flatnonzero(np.diff(chosen.ranks)) + 1
        distances: list[float] = []
        for rows in np.split(chosen.rows, front_starts):
            distances.extend(self.crowding_func.do(values[rows]))
        return distances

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
    rng = np.random.default_rng(random_state or seed)
    return int(rng.integers(2**63))


def _rows_of(some: Any, pop: Any) -> list[int]:
    rows = {individual: row for row, individual in enumerate(pop.tolist())}
    return [rows[individual] for individual in some.tolist()]


def _with_infeasible_ranked(pop: Any, kept: Any) -> Any:
    """Give the infeasible survivors a rank, and put equal ones in the pool's order.

    pymoo leaves them without a rank, and equal ones in an order that depends on the processor.
    """
    feasible_count = bisect(kept, False, key=lambda individual: not individual.feas)
    infeasible_rows = np.sort(_rows_of(kept[feasible_count:], pop))
    infeasible = pop[infeasible_rows]
    violations = [individual.cv for individual in infeasible.tolist()]
    _, levels = np.unique(violations, return_inverse=True)
    first_rank = 0
    if feasible_count:
        first_rank = kept[feasible_count - 1].get("rank") + 1
    _mark(infeasible, ranks=(first_rank + levels).tolist(), distances=[0.0] * len(infeasible))
    kept[feasible_count:] = infeasible[levels.argsort(kind="stable")]
    return kept
