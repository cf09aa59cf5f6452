"""The selection that all plug-ins make: by Deb's rule for constraints, then the current rule."""

from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Integers
from sim.points import MAX_MAGNITUDE
from sim.selection.points import survival
from sim.selection.rule import Ranked
from sim.selection.rules import rule_named


class Survivors(NamedTuple):
    """Best front first. Ranks count from 0, and crowding distances are up to date."""

    rows: Integers
    ranks: Integers
    distances: Floats


def survivors(costs: Floats, violations: Floats | None, keep: int, seed: int) -> Survivors:
    """All objectives are minimised. A row with a NaN goes before any other."""
    violations = np.zeros(len(costs)) if violations is None else np.maximum(violations, 0)
    violations = np.where(np.isnan(costs).any(axis=1) | np.isnan(violations), np.inf, violations)
    feasible, others = np.flatnonzero(violations == 0), np.flatnonzero(violations > 0)
    points = _finite(costs[feasible])
    ranks, stays = survival(points, keep, "current", False, seed)
    kept = np.flatnonzero(stays)[np.argsort(ranks[stays], kind="stable")]
    left = Ranked(points[kept], ranks[kept], maximised=False)
    distances = rule_named("current").criteria(left, np.ones(len(kept), bool))["crowding"]
    fillers = others[np.argsort(violations[others], kind="stable")][: max(keep - len(kept), 0)]
    behind = left.ranks.max(initial=-1) + 1 + np.unique(violations[fillers], return_inverse=True)[1]
    return Survivors(
        np.concatenate([feasible[kept], fillers]),
        np.concatenate([left.ranks, behind]),
        np.concatenate([distances, np.zeros(len(fillers))]),
    )


def _finite(costs: Floats) -> Floats:
    """An infinite value moves to just beyond the finite ones, which keeps every dominance."""
    is_finite = np.abs(costs) <= MAX_MAGNITUDE
    if is_finite.all():
        return costs
    costs = costs.copy()
    for column, usable in zip(costs.T, is_finite.T, strict=True):
        low, high = (column[usable].min(), column[usable].max()) if usable.any() else (0.0, 0.0)
        margin = (high - low) / len(column) + 1e-9 * max(abs(low), abs(high)) or 1.0
        np.clip(column, low - margin, high + margin, out=column)
    return costs
