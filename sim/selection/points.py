"""Survival selection on any points: by rank, then by a rule."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Flags, Floats, Integers
from sim.checks import one_of, whole_number
from sim.errors import InputError
from sim.limits import MAX_SEED
from sim.points import checked_directions, checked_points
from sim.selection.plane import survival_in_plane
from sim.selection.rule import Ranked
from sim.selection.rules import rule_named
from sim.selection.user_rules import no_scores, removals_by_score
from sim.user_code.rule import Rule
from sim.variants import RULES

NO_ROWS = np.zeros(0, np.int64)


def pareto_ranks(points: Floats, maximise: bool | Sequence[bool]) -> Integers:
    """Return the number of each row's non-dominated front, from 0. Copies share a front.

    >>> pareto_ranks(np.array([(1, 1), (1, 1), (2, 2)]), maximise=False).tolist()
    [0, 0, 1]
    """
    import moocore

    costs = np.where(checked_directions(maximise, points.shape[1]), -points, points)
    # Constant objectives decide nothing, and each further objective slows the sorting.
    costs = costs[:, np.any(costs != costs[:1], axis=0)]
    if costs.shape[1] == 0:
        return np.zeros(len(points), np.int64)
    if costs.shape[1] == 1:
        return np.unique(costs[:, 0], return_inverse=True)[1]
    return np.asarray(moocore.pareto_rank(costs), np.int64)


def worst_front_first(rows: Integers, ranks: Integers) -> Integers:
    """Sort rows by falling rank, which gives an order to fronts that go all at once."""
    return rows[(-ranks[rows]).argsort(kind="stable")].astype(np.int64, copy=False)


def ranked(points: Floats, maximise: bool | Sequence[bool]) -> Ranked:
    return Ranked(points, pareto_ranks(points, maximise), maximise)


def checked_rule(rule: object) -> str | Rule:
    return rule if isinstance(rule, Rule) else one_of(rule, "rule", RULES)


def sees_whole_pool(rule: str | Rule) -> bool:
    return isinstance(rule, Rule) and rule.form == "select"


def front_removals(
    front: Ranked,
    count: int,
    rule: str | Rule,
    seed: int,
    is_spared: Flags | None = None,
    scores: Floats | None = None,
) -> Integers:
    """Return the rows that a rule removes from one front, in order. A user's fills in `scores`."""
    if isinstance(rule, Rule):
        if count < 1:
            return NO_ROWS
        if scores is None:
            scores = no_scores(len(front.points))
        return removals_by_score(-front.gains, count, rule, seed, scores)
    cutter = rule_named(rule)
    size, objectives = front.points.shape
    if cutter.max_objectives and objectives > cutter.max_objectives:
        raise InputError(
            f"the {rule} rule takes {cutter.max_objectives} objectives, not {objectives}"
        )
    if count < 1:
        return NO_ROWS
    # Raw generator words, unlike NumPy's shuffles, are the same in every NumPy version.
    tickets = np.argsort(np.random.SFC64(seed).random_raw(size), kind="stable")
    if is_spared is None:
        return cutter.removals(front, count, tickets, 0)
    tickets = tickets[is_spared[tickets].argsort(kind="stable")]
    return cutter.removals(front, count, tickets, int(is_spared.sum()))


def removal_order(
    pool: Ranked,
    keep: int,
    rule: str | Rule,
    seed: int,
    spared: Sequence[int] = (),
    scores: Floats | None = None,
) -> Integers:
    """Return the rows that go, in order: whole fronts from the worst, and then the rule's choice.

    `spared` are at most `keep` rows of the first front, which stay whatever the rule says.
    """
    size = len(pool.points)
    if keep >= size:
        return front_removals(pool, 0, rule, seed)
    if isinstance(rule, Rule) and sees_whole_pool(rule):
        goes = np.ones(size, bool)
        if keep:
            goes[rule.kept(-pool.gains, pool.ranks, keep, seed)] = False
        return worst_front_first(goes.nonzero()[0], pool.ranks)

    # The fronts behind the one that is cut go as a whole.
    worst_first = worst_front_first(np.arange(size), pool.ranks)
    cut_rank = pool.ranks[worst_first[size - keep - 1]]
    rows = (pool.ranks == cut_rank).nonzero()[0]
    behind = worst_first[: np.count_nonzero(pool.ranks > cut_rank)]
    front = pool.part(rows, np.zeros(len(rows), np.int64))
    is_spared = np.isin(rows, spared) if len(spared) else None
    count = size - len(behind) - keep
    noted = no_scores(len(rows))
    if count == len(rows) and isinstance(rule, Rule):
        return np.concatenate([behind, rows])
    removals = front_removals(front, count, rule, seed, is_spared, noted)
    if scores is not None:
        scores[:, rows] = noted
    return np.concatenate([behind, rows[removals]])


def survival(
    points: Floats, keep: int, rule: str | Rule, maximise: bool | Sequence[bool], seed: int
) -> tuple[Integers, Flags]:
    """Return each row's rank, and whether it stays."""
    if found := survival_in_plane(points, keep, rule, maximise):
        return found
    pool = ranked(points, maximise)
    stays = np.ones(len(points), bool)
    stays[removal_order(pool, keep, rule, seed)] = False
    return pool.ranks, stays


def select(
    points: ArrayLike,
    keep: int,
    rule: str | Rule = "current",
    maximise: bool | Sequence[bool] = True,
    seed: int = 1,
) -> Integers:
    """Return the sorted indices of the `keep` rows that a survival selection keeps.

    points: a row of objectives for each point.
    keep: how many stay.
    rule: "classic", "current", "spea2", "sms-emoa" or a `sim.Rule`.
    maximise: by default every objective is MAXIMISED, as in the paper; `nsga-lab thin` minimises.
        Pass False, or one flag for each objective.
    seed: it breaks ties.

    Whole fronts stay while they fit, and the rule cuts the next. `"classic"` removes the rows
    with the smallest initial crowding distances. The others remove one row at a time: `"current"`
    by up-to-date crowding distance (Kukkonen and Deb, 2006), `"spea2"` by nearest distances, and
    `"sms-emoa"`, for two objectives, by hypervolume. With two objectives the cost is about
    O(N log N). Asked for more rows than there are, it keeps all.

    >>> front = [(x, 20 - x) for x in (0, 3, 9, 11, 15, 20)]
    >>> select(front, 4, rule="classic").tolist(), select(front, 4).tolist()
    ([0, 1, 4, 5], [0, 2, 4, 5])
    >>> select(front, 5, rule="spea2").tolist(), select(front, 5, rule="sms-emoa").tolist()
    ([0, 1, 2, 4, 5], [0, 1, 2, 4, 5])
    """
    table = checked_points(points)
    keep = whole_number(keep, "keep", 0, MAX_SEED)
    rule = checked_rule(rule)
    seed = whole_number(seed, "seed", 0, MAX_SEED)
    _, stays = survival(table, keep, rule, maximise, seed)
    return stays.nonzero()[0]
