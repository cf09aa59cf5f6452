"""Ranking settings by their runs, and which of them clearly win or lose.

Runs of one index share a seed, so they are compared in pairs, by the exact two-sided sign test.
The ranking picks the neighbours after the fact. So the level is divided among all pairs of
settings (Bonferroni), and not only among the neighbours.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise, takewhile
from statistics import fmean, median_low
from typing import NamedTuple

from sim.experiments.summary import Summary
from sim.indicators.table import is_larger_better
from sim.spec import RunSpec
from sim.statistics import sign_test

LEVEL = 0.05


class Lead(NamedTuple):
    """How one setting has done against another, seed by seed."""

    wins: int
    losses: int
    seeds: int
    p_value: float
    is_clear: bool


class Place(NamedTuple):
    cell: RunSpec
    # The median of its runs' scores.
    score: float
    # Over the next in the ranking; None for the last.
    lead: Lead | None


class Ranking:
    """The settings in order of one measure. Each setting's scores come in the order of the runs."""

    def __init__(self, scores: Mapping[RunSpec, Sequence[float]], larger_is_better: bool) -> None:
        sign = -1 if larger_is_better else 1
        self._costs = {cell: [sign * score for score in runs] for cell, runs in scores.items()}
        self.level = LEVEL / max(math.comb(len(scores), 2), 1)
        self.order = sorted(
            scores, key=lambda cell: (sign * median_low(scores[cell]), fmean(self._costs[cell]))
        )
        leads = [self.lead(cell, following) for cell, following in pairwise(self.order)]
        self.places = [
            Place(cell, median_low(scores[cell]), lead)
            for cell, lead in zip(self.order, [*leads, None], strict=True)
        ]

    def lead(self, one: RunSpec, other: RunSpec) -> Lead:
        pairs = list(zip(self._costs[one], self._costs[other], strict=True))
        wins = sum(a < b for a, b in pairs)
        losses = sum(a > b for a, b in pairs)
        p_value = sign_test(wins, losses)
        is_clear = wins > losses and p_value <= self.level
        return Lead(wins, losses, len(pairs), p_value, is_clear)

    @cached_property
    def leaders(self) -> list[RunSpec]:
        """The first, and all that are not clearly behind it."""
        return [cell for cell in self.order if not self.lead(self.order[0], cell).is_clear]

    @cached_property
    def stragglers(self) -> list[RunSpec]:
        """The last, and all that are not clearly ahead of it, unless they are leaders."""
        leaders = set(self.leaders)
        others = [cell for cell in self.order if cell not in leaders]
        return [cell for cell in others if not self.lead(cell, others[-1]).is_clear]


class Objection(NamedTuple):
    """A setting that is clearly ahead by another measure than the one that decides."""

    measure: str
    cell: RunSpec


class Verdict:
    """A verdict on the settings of an experiment that share a problem, in one window.

    One measure decides. The others can only object: an even spread on a worse front is no win.
    Runs are compared in pairs, so a seed counts only if all settings have finished it.
    """

    def __init__(self, summary: Summary, cells: Sequence[RunSpec], window: int = 0) -> None:
        self.cells = [cell for cell in cells if summary.cells[cell].runs]
        self.failed_cells = [cell for cell in cells if cell not in self.cells]
        self.problem = cells[0].problem
        self.assessment = cells[0].assessment
        self.window_index = window
        self.window = summary.plan.windows[window]
        self.run_indices = summary.shared_runs(self.cells)
        self.runs = len(self.run_indices)
        self.failed_seeds = summary.plan.runs - self.runs
        self.results = {cell: summary.cells[cell] for cell in self.cells}
        self.rankings = self._rankings()
        self.measure, self.ranking = next(iter(self.rankings.items()))

    def scores(self, cell: RunSpec, measure: str) -> list[float] | None:
        """Return a score for each seed that counts, or None if a run lacks the measure."""
        return self.results[cell].scores(self.window_index, measure, self.run_indices)

    def _rankings(self) -> dict[str, Ranking]:
        """Rank by each measure that the assessment goes by, unless a run lacks it."""
        rankings = {}
        for name in self.assessment.judged_by:
            scores = {cell: found for cell in self.cells if (found := self.scores(cell, name))}
            if len(scores) == len(self.cells):
                rankings[name] = Ranking(scores, is_larger_better(name))
        return rankings

    @cached_property
    def break_hides_gap(self) -> bool:
        """Whether all have more breaks than the known holes, so that the true front has another."""
        known_holes = len(self.problem.front.holes)
        breaks = [each.typical(self.window_index, "breaks") or 0 for each in self.results.values()]
        return min(breaks) > known_holes

    @cached_property
    def other_measures(self) -> list[str]:
        """Those that can object."""
        names = [name for name in self.rankings if name != self.measure]
        if self.break_hides_gap:
            return [name for name in names if name != self.assessment.gap_name]
        return names

    @property
    def has_enough_runs(self) -> bool:
        """Whether winning in every seed would be clear."""
        return sign_test(self.runs, 0) <= self.ranking.level

    def objection_to(self, cell: RunSpec) -> Objection | None:
        for name in reversed(self.other_measures):
            ranking = self.rankings[name]
            for other in takewhile(lambda other: other != cell, ranking.order):
                if ranking.lead(other, cell).is_clear:
                    return Objection(name, other)
        return None

    @cached_property
    def winners(self) -> list[RunSpec]:
        """The leaders that no other measure objects to. If all are alike, there are none."""
        leaders = self.ranking.leaders if self.ranking.stragglers else []
        return [cell for cell in leaders if self.objection_to(cell) is None]

    @cached_property
    def losers(self) -> list[RunSpec]:
        """The stragglers that are not ahead of the first by any other measure."""
        first = self.ranking.order[0]
        others = [self.rankings[name] for name in self.other_measures]
        return [
            cell
            for cell in self.ranking.stragglers
            if not any(ranking.lead(cell, first).is_clear for ranking in others)
        ]


def verdicts(summary: Summary) -> list[Verdict]:
    """Return a verdict for each group whose settings have a finished seed in common."""
    found = []
    for cells, window in summary.groups():
        working = [cell for cell in cells if summary.cells[cell].runs]
        if working and summary.shared_runs(working):
            found.append(Verdict(summary, cells, window))
    return found
