"""Ranking settings by their runs, and which of them clearly win or lose.

Runs of one index share a seed, so they are compared in pairs, by the exact two-sided sign test.
The ranking picks the neighbours after the fact. So the level is divided among all pairs of
settings (Bonferroni), and not only among the neighbours.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from itertools import takewhile
from statistics import fmean, median_low
from typing import NamedTuple

from sim.experiments.summary import Summary
from sim.problems.landscape import LARGER_IS_BETTER
from sim.settings import Settings

LEVEL = 0.05


class Lead(NamedTuple):
    """Of one setting over the next in the ranking."""

    wins: int
    losses: int
    seeds: int
    p_value: float
    is_clear: bool


class Place(NamedTuple):
    settings: Settings
    # The median of its runs' scores.
    score: float
    # None for the last.
    lead: Lead | None


@cache
def sign_test(wins: int, losses: int) -> float:
    """The chance that fair coins split at least so unevenly.

    >>> round(sign_test(16, 4), 4), round(sign_test(3, 3), 4), sign_test(0, 0)
    (0.0118, 1.0, 1.0)
    """
    tosses = wins + losses

    def chance(heads: int) -> float:
        ways = math.lgamma(tosses + 1) - math.lgamma(heads + 1) - math.lgamma(tosses - heads + 1)
        return math.exp(ways - tosses * math.log(2))

    return min(2 * sum(map(chance, range(min(wins, losses) + 1))), 1.0)


class Ranking:
    """By one measure, from each setting's scores in the order of the runs."""

    def __init__(self, scores: Mapping[Settings, Sequence[float]], larger_is_better: bool) -> None:
        sign = -1 if larger_is_better else 1
        self._costs = {cell: [sign * score for score in runs] for cell, runs in scores.items()}
        self.level = LEVEL / max(math.comb(len(scores), 2), 1)
        self.order = sorted(
            scores, key=lambda cell: (sign * median_low(scores[cell]), fmean(self._costs[cell]))
        )
        self.places = [
            Place(cell, median_low(scores[cell]), self.lead(cell, following) if following else None)
            for cell, following in zip(self.order, [*self.order[1:], None], strict=True)
        ]

    def lead(self, one: Settings, other: Settings) -> Lead:
        pairs = list(zip(self._costs[one], self._costs[other], strict=True))
        wins = sum(a < b for a, b in pairs)
        losses = sum(a > b for a, b in pairs)
        p_value = sign_test(wins, losses)
        return Lead(wins, losses, len(pairs), p_value, wins > losses and p_value <= self.level)

    @cached_property
    def leaders(self) -> list[Settings]:
        """The first, and all that are not clearly behind it."""
        return [cell for cell in self.order if not self.lead(self.order[0], cell).is_clear]

    @cached_property
    def stragglers(self) -> list[Settings]:
        """Of the others: the last, and all that are not clearly ahead of it."""
        leaders = set(self.leaders)
        others = [cell for cell in self.order if cell not in leaders]
        return [cell for cell in others if not self.lead(cell, others[-1]).is_clear]


class Objection(NamedTuple):
    """A setting that is clearly ahead by another measure than the one that decides."""

    measure: str
    settings: Settings


class Verdict:
    """On the settings of an experiment that share a problem, in one window.

    One measure decides. The others can only object: an even spread on a worse front is no win.
    Runs are compared in pairs, so a seed counts only if all settings have finished it.
    """

    def __init__(self, summary: Summary, cells: Sequence[Settings], window: int = 0) -> None:
        self.cells = [cell for cell in cells if summary.cells[cell].runs]
        self.failed_cells = [cell for cell in cells if cell not in self.cells]
        self.landscape = cells[0].landscape
        self.window_index = window
        self.window = summary.plan.windows[window]
        self.run_indices = summary.shared_runs(self.cells)
        self.runs = len(self.run_indices)
        self.failed_seeds = summary.plan.runs - self.runs
        # Without the measures that stored runs lack.
        self.rankings: dict[str, Ranking] = {}
        for name in self.landscape.judged_by:
            scores = {
                cell: runs
                for cell in self.cells
                if (runs := summary.scores(cell, window, name, self.run_indices))
            }
            if len(scores) == len(self.cells):
                self.rankings[name] = Ranking(scores, name in LARGER_IS_BETTER)
        self.measure, self.ranking = next(iter(self.rankings.items()))
        # A break that all have is a hole in the true front. Known holes are taken off a gap.
        self.break_hides_gap = all(
            (summary.typical(cell, window, "breaks") or 0) > len(self.landscape.holes)
            for cell in self.cells
        )
        hidden = [self.landscape.gap_name] * self.break_hides_gap
        self.other_measures = [m for m in self.rankings if m not in (self.measure, *hidden)]

    @property
    def has_enough_runs(self) -> bool:
        """Whether winning in every seed would be clear."""
        return sign_test(self.runs, 0) <= self.ranking.level

    def objection_to(self, cell: Settings) -> Objection | None:
        for name in reversed(self.other_measures):
            ranking = self.rankings[name]
            for other in takewhile(lambda other: other != cell, ranking.order):
                if ranking.lead(other, cell).is_clear:
                    return Objection(name, other)
        return None

    @cached_property
    def winners(self) -> list[Settings]:
        """None if all are alike, or if there is an objection to every leader."""
        leaders = self.ranking.leaders if self.ranking.stragglers else []
        return [cell for cell in leaders if self.objection_to(cell) is None]

    @cached_property
    def losers(self) -> list[Settings]:
        """The stragglers that are not ahead of the first by any other measure."""
        first = self.ranking.order[0]
        others = [self.rankings[m] for m in self.other_measures]
        return [
            cell
            for cell in self.ranking.stragglers
            if not any(ranking.lead(cell, first).is_clear for ranking in others)
        ]


def verdicts(summary: Summary) -> list[Verdict]:
    """There is none on settings that have no finished seed in common."""
    found = []
    for cells, window in summary.groups():
        working = [cell for cell in cells if summary.cells[cell].runs]
        if working and summary.shared_runs(working):
            found.append(Verdict(summary, cells, window))
    return found
