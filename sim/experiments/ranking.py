"""Ranking settings by one measure, and which leads are clear.

Runs of one index share a seed, so they are compared in pairs, by the exact two-sided sign test.
The ranking picks the neighbours after the fact. So the level is divided among all pairs of
settings (Bonferroni), and not only among the neighbours.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from sim.spec import RunSpec
from sim.statistics import sign_test

SIGNIFICANCE = 0.05
# Scores that differ by less than this share of their size differ by rounding alone.
ROUNDING = 1e-9
MOST_SEEDS = 0.75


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


def significance_among(settings: int) -> float:
    """Return the largest p-value at which a lead is clear."""
    return SIGNIFICANCE / max(math.comb(settings, 2), 1)


class Ranking:
    """The settings in order of one measure. Each setting's scores come in the order of the runs."""

    test = "sign"

    def __init__(
        self, scores: Mapping[RunSpec, Sequence[float]], larger_is_better: bool, significance: float
    ) -> None:
        self.scores = scores
        self._larger_is_better = larger_is_better
        self.significance = significance
        self._sign = -1 if larger_is_better else 1
        self.seeds = len(next(iter(scores.values())))
        self.medians = {cell: median_low(runs) for cell, runs in scores.items()}
        self.order = sorted(scores, key=self._costs)

    def _costs(self, cell: RunSpec) -> tuple[float, ...]:
        """The sum decides between equal medians."""
        return self._sign * self.medians[cell], self._sign * sum(self.scores[cell])

    def among(self, cells: Collection[RunSpec]) -> "Ranking":
        scores = {cell: self.scores[cell] for cell in cells}
        return Ranking(scores, self._larger_is_better, self.significance)

    @cached_property
    def places(self) -> list[Place]:
        leads = [self.lead(cell, following) for cell, following in pairwise(self.order)]
        return [
            Place(cell, self.medians[cell], lead)
            for cell, lead in zip(self.order, [*leads, None], strict=True)
        ]

    @cached_property
    def numbers(self) -> dict[RunSpec, int]:
        """Each setting's place. It shares that of those before it, unless one is clearly ahead."""
        numbers = {self.order[0]: 1}
        head = self.order[0]
        for number, (before, cell) in enumerate(pairwise(self.order), start=2):
            if self.is_ahead(head, cell) or self.is_ahead(before, cell):
                head = cell
                numbers[cell] = number
            else:
                numbers[cell] = numbers[head]
        return numbers

    def pairs(self, one: RunSpec, other: RunSpec) -> list[tuple[float, float]]:
        """Return the two scores of each seed."""
        return list(zip(self.scores[one], self.scores[other], strict=True))

    def lead(self, one: RunSpec, other: RunSpec) -> Lead:
        pairs = self.pairs(one, other)
        decided = [(a, b) for a, b in pairs if not math.isclose(a, b, rel_tol=ROUNDING)]
        wins = sum(self._sign * a < self._sign * b for a, b in decided)
        losses = len(decided) - wins
        p_value = sign_test(wins, losses)
        is_clear = wins > losses and p_value <= self.significance
        return Lead(wins, losses, len(pairs), p_value, is_clear)

    def is_ahead(self, one: RunSpec, other: RunSpec) -> bool:
        return self.lead(one, other).is_clear

    def is_mostly_ahead(self, one: RunSpec, other: RunSpec) -> bool:
        """Return whether the lead is clear, or at least holds in most seeds."""
        lead = self.lead(one, other)
        if lead.is_clear:
            return True
        pairs = self.pairs(one, other)
        if self._larger_is_better:
            # Two fronts without any volume tie, however far apart they are. That seed is left out.
            pairs = [pair for pair in pairs if max(pair) > 0]
        return lead.wins > 0 and lead.wins >= MOST_SEEDS * len(pairs)

    def is_ahead_by(self, one: RunSpec, other: RunSpec, factor: float) -> bool:
        """Return whether the lead is clear, and the medians differ by more than this factor."""
        smaller, larger = sorted([self.medians[one], self.medians[other]])
        is_in_order = self._sign * self.medians[one] < self._sign * self.medians[other]
        return is_in_order and larger > factor * smaller and self.is_ahead(one, other)

    @cached_property
    def leaders(self) -> list[RunSpec]:
        """The first, and all that are not clearly behind it."""
        return [cell for cell in self.order if not self.is_ahead(self.order[0], cell)]

    @cached_property
    def stragglers(self) -> list[RunSpec]:
        """The last, and all that are not clearly ahead of it, unless they are leaders."""
        leaders = set(self.leaders)
        others = [cell for cell in self.order if cell not in leaders]
        return [cell for cell in others if not self.is_ahead(cell, others[-1])]
