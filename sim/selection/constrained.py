"""Selection from a run's pool, in which the infeasible come last. Costs are minimised."""

import numpy as np

from sim.arrays import Floats, Integers
from sim.selection.points import pareto_ranks, removal_order
from sim.selection.rule import Ranked, no_scores
from sim.user_code.rule import Rule


def constrained_ranks(costs: Floats, violations: Floats) -> Integers:
    """Rank the feasible by dominance, and behind them a front for each amount of violation."""
    if not violations.any():
        return pareto_ranks(costs, False)
    is_feasible = violations == 0
    ranks = np.empty(len(costs), np.int64)
    ranks[is_feasible] = pareto_ranks(costs[is_feasible], False)
    behind = ranks[is_feasible].max(initial=-1) + 1
    ranks[~is_feasible] = behind + np.unique(violations[~is_feasible], return_inverse=True)[1]
    return ranks


def constrained_removals(
    pool: Ranked,
    violations: Floats,
    keep: int,
    rule: str | Rule,
    seed: int,
    scores: Floats | None = None,
) -> Integers:
    """Return the rows that go, in order. The rule sees the feasible only."""
    if not violations.any():
        return removal_order(pool, keep, rule, seed, scores=scores)
    feasible = np.flatnonzero(violations == 0)
    surplus = len(violations) - keep
    tickets = np.random.SFC64(seed).random_raw(len(violations))
    worst_first = np.lexsort((tickets, -violations))
    infeasible = worst_first[: min(len(violations) - len(feasible), surplus)]
    rest = pool.part(feasible, pool.ranks[feasible])
    noted = no_scores(len(feasible))
    removals = removal_order(rest, keep, rule, seed, scores=noted)
    if scores is not None:
        scores[:, feasible] = noted
    return np.concatenate([infeasible, feasible[removals]])
