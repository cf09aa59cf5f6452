"""Deb and Jain (2014): fill the emptiest of evenly spread niches.

A niche belongs to a line from the ideal point through a point of an even grid. The rule keeps
nothing from one selection to the next, so each pool is scaled by its own points.
"""

from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.errors import InputError
from sim.selection.queues import places_in_queues
from sim.selection.rule import FIRST, LAST, BuiltInRule, Criteria, Ranked, Reason, Task

MAX_PAIRS = 10**9
PAIRS_AT_A_TIME = 2**17
# Below this share of its range, a value counts as 0 in the search for an axis's extreme point.
NEAR_AXIS = 1e-3
# Between lines that are equally near, this lets the first win, whatever the rounding.
PREFERENCE = 1e-14


class Nsga3(BuiltInRule):
    title = "NSGA-III rule"
    criteria_title = "Shares of a niche"
    manner = "each from a niche that is fullest"
    sees_better_fronts = True
    goes_one_by_one = False

    def removals(self, pool: Ranked, task: Task) -> Integers:
        assert task.scores is not None
        size = len(task.tickets)
        niches, offsets = _niches_of(pool.gains, pool.ranks, size - task.surplus)
        task.scores[FIRST] = niches
        task.scores[LAST] = offsets
        may_go = task.may_go[pool.ranks[task.may_go] == pool.ranks.max()]
        stays_anyway = np.ones(size, bool)
        stays_anyway[may_go] = False
        filled = np.bincount(niches[stays_anyway], minlength=niches.max() + 1)

        # An empty niche first takes the one nearest to its line. All else is drawn.
        by_offset = may_go[offsets[may_go].argsort(kind="stable")]
        is_nearest = np.zeros(size, bool)
        is_nearest[by_offset] = places_in_queues(niches[by_offset]) == 0
        is_later = ~is_nearest[may_go] | (filled[niches[may_go]] > 0)
        queued = may_go[is_later.argsort(kind="stable")]
        ahead = filled[niches[queued]] + places_in_queues(niches[queued])
        fullest_first: Integers = queued[np.lexsort((task.draws(len(queued)), -ahead))]
        return fullest_first[: task.surplus]

    def _placed(self, pool: Ranked) -> tuple[Floats, Floats]:
        """Return each row's niche and its distance from that line; NaN if it was given none."""
        if self.scores is not None:
            return self.scores[FIRST], self.scores[LAST]
        placed = np.full((2, len(pool.ranks)), np.nan)
        rows = np.flatnonzero(~np.isnan(pool.gains[:, 0]))
        if len(rows):
            placed[:, rows] = _niches_of(pool.gains[rows], pool.ranks[rows], len(pool.ranks))
        return placed[0], placed[1]

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        niches, offsets = self._placed(pool)
        rows = np.flatnonzero(present & ~np.isnan(niches))
        own = niches[rows].astype(np.int64)
        shares = np.full(len(present), np.nan)
        shares[rows] = 1 / np.bincount(own)[own]
        return {"share": shares, "off line": offsets.copy()}

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        niches, offsets = self._placed(pool)
        mates = np.flatnonzero(present & (niches == niches[row]))
        others = mates[mates != row]
        if len(others) == 0:
            return Reason(" by chance, as all that were left of its front had a niche each")
        rival = int(others[offsets[others].argmin()])
        text = ", as it shared a fullest niche with △ {rival}"
        if len(others) > 1:
            text += f" and {len(others) - 1:,} more"
        return Reason(text, rival=rival)


@lru_cache(maxsize=8)
def lines_for(objectives: int, most: int) -> Floats:
    """Return the directions of the finest even grid of at most so many points, with length 1."""
    if objectives == 1 or most < objectives:
        return np.full((1, objectives), objectives**-0.5)
    steps = 1
    while comb(steps + objectives, objectives - 1) <= most:
        steps += 1
    # Stars and bars: the bars cut the steps into a share for each objective.
    cells = steps + objectives - 1
    bars = np.array(list(combinations(range(cells), objectives - 1)))
    grid = np.diff(bars, prepend=-1, append=cells) - 1
    lines: Floats = grid / np.sqrt((grid**2).sum(axis=1, keepdims=True))
    return lines


def normalised(gains: Floats, ranks: Integers) -> Floats:
    """Move the ideal point to 0, and scale so that the extreme points' plane cuts each axis at 1.

    Where there is no such plane, the first front's ranges stand in.
    """
    costs = gains.max(axis=0) - gains.astype(float)
    best = costs[ranks == 0]
    of_pool = costs.max(axis=0)
    of_pool[of_pool == 0] = 1
    of_best = best.max(axis=0)
    ranges = np.where(of_best > 1e-6 * of_pool, of_best, of_pool)
    best /= ranges
    objectives = len(ranges)
    weights = np.where(np.eye(objectives, dtype=bool), 1.0, 1e6)
    columns = np.where(best < NEAR_AXIS, 0, best).T.copy()
    extremes = best[(weights[:, :, None] * columns).max(axis=1).argmin(axis=1)]
    with suppress(np.linalg.LinAlgError):
        slopes = np.linalg.solve(extremes, np.ones(objectives))
        if ((slopes > 1e-6) & (slopes < 1e6)).all():
            ranges = np.minimum(ranges / slopes, of_pool)
    scaled: Floats = costs / ranges
    return scaled


def _niches_of(gains: Floats, ranks: Integers, keep: int) -> tuple[Integers, Floats]:
    size, objectives = gains.shape
    if size * keep > MAX_PAIRS:
        raise InputError(
            f"of {size:,} points, the nsga3 rule keeps at most {MAX_PAIRS // size:,}, not {keep:,}"
        )
    points = normalised(gains, ranks)
    lines = lines_for(objectives, keep)
    # The nearest line is the one along which a point reaches farthest.
    preferred = lines.T * (1 - PREFERENCE * np.arange(len(lines)))
    step = max(PAIRS_AT_A_TIME // len(lines), 1)
    niches = np.concatenate(
        [(points[at : at + step] @ preferred).argmax(axis=1) for at in range(0, size, step)]
    )
    own = lines[niches]
    across = points - own * (points * own).sum(axis=1, keepdims=True)
    return niches, np.sqrt((across**2).sum(axis=1)).round(10)


RULE = Nsga3()
