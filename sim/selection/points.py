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
from sim.selection.rule import Ranked, Task, no_scores
from sim.selection.rules import rule_named
from sim.selection.user_rules import removals_by_score
from sim.user_code.names import split_file_name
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
    if isinstance(rule, str) and split_file_name(rule):
        raise InputError(f"rule takes the sim.Rule itself, and not its file {rule!r}")
    return rule if isinstance(rule, Rule) else one_of(rule, "rule", RULES)


def selects_by_itself(rule: str | Rule) -> bool:
    """Such a rule sees the whole pool, and need not go front by front."""
    return isinstance(rule, Rule) and rule.selects


def sees_better_fronts(rule: str | Rule) -> bool:
    return rule.selects if isinstance(rule, Rule) else rule_named(rule).sees_better_fronts


def notes_scores(rule: str | Rule) -> bool:
    """Return whether its removals can only be explained by what it has noted while making them."""
    return not rule.selects if isinstance(rule, Rule) else rule_named(rule).sees_better_fronts


def _check_objectives(pool: Ranked, rule: str | Rule) -> None:
    most = None if isinstance(rule, Rule) else rule_named(rule).max_objectives
    objectives = pool.points.shape[1]
    if most and objectives > most:
        raise InputError(f"the {rule} rule takes {most} objectives, not {objectives}")


def _check_size(front: Ranked, rule: str) -> None:
    size, objectives = front.points.shape
    cutter = rule_named(rule)
    limit = cutter.max_rows if objectives > 2 else cutter.max_rows_in_plane
    if limit and size > limit:
        raise InputError(
            f"the {rule} rule cuts a front of at most {limit:,} points of "
            f"{objectives} objectives, and this one has {size:,}"
        )


def _removals_by(
    rule: str | Rule, seen: Ranked, count: int, seed: int, is_spared: Flags | None, scores: Floats
) -> Integers:
    """Return the rows that a rule removes from the last front that it sees, in order."""
    if isinstance(rule, Rule):
        return removals_by_score(-seen.gains, count, rule, seed, scores)
    _check_size(seen, rule)
    # Raw generator words, unlike NumPy's shuffles, are the same in every NumPy version.
    chance = np.random.SFC64(seed)
    tickets = np.argsort(chance.random_raw(len(seen.points)), kind="stable")
    spared = 0
    if is_spared is not None:
        tickets = tickets[is_spared[tickets].argsort(kind="stable")]
        spared = int(is_spared.sum())
    return rule_named(rule).removals(seen, Task(count, tickets, spared, chance, scores))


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
    _check_objectives(pool, rule)
    size = len(pool.points)
    if keep >= size:
        return NO_ROWS
    if isinstance(rule, Rule) and rule.selects:
        goes = np.ones(size, bool)
        if keep:
            goes[rule.kept(-pool.gains, pool.ranks, keep, seed)] = False
        return worst_front_first(goes.nonzero()[0], pool.ranks)

    # The fronts behind the one that is cut go as a whole.
    worst_first = worst_front_first(np.arange(size), pool.ranks)
    cut_rank = pool.ranks[worst_first[size - keep - 1]]
    behind = worst_first[: np.count_nonzero(pool.ranks > cut_rank)]
    count = size - len(behind) - keep
    first_rank = 0 if sees_better_fronts(rule) else cut_rank
    rows = ((first_rank <= pool.ranks) & (pool.ranks <= cut_rank)).nonzero()[0]
    if count == len(rows) and isinstance(rule, Rule):
        return np.concatenate([behind, rows])
    seen = pool.part(rows, pool.ranks[rows] - first_rank)
    is_spared = np.isin(rows, spared) if len(spared) else None
    noted = no_scores(len(rows))
    removals = _removals_by(rule, seen, count, seed, is_spared, noted)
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
    rule: "classic", "current", "spea2", "sms-emoa", "shuffled", "balanced", "truthful", "nsga3"
        or a `sim.Rule`.
    maximise: by default every objective is MAXIMISED, as in the paper; `nsga-lab thin` minimises.
        Pass False, or one flag for each objective.
    seed: it breaks ties.

    Whole fronts stay while they fit, and the rule cuts the next. `"classic"` removes the rows
    with the smallest initial crowding distances. The others remove one row at a time: `"current"`
    by up-to-date crowding distance (Kukkonen and Deb, 2006), `"spea2"` by nearest distances, and
    `"sms-emoa"`, for two objectives, by hypervolume. `"truthful"` goes by a crowding distance that
    also works with many objectives, and `"nsga3"` by niches. `"shuffled"` and `"balanced"` are the
    classic rule with other ways to break ties. With two objectives the cost is about O(N log N),
    except for `"nsga3"`. Asked for more rows than there are, it keeps all.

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
