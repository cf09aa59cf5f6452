"""Ranking settings by their runs, and whether neighbours in the ranking clearly differ.

Runs of one index share a seed, so they are compared in pairs, by the exact two-sided sign test.
The ranking picks the neighbours after the fact. So the level is divided among all pairs of
settings (Bonferroni), and not only among the neighbours.
"""

import math
from collections.abc import Mapping
from statistics import fmean, median_low
from typing import NamedTuple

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


def ranking(scores: Mapping[Settings, Mapping[int, float]]) -> list[Place]:
    """Smallest first, from each setting's scores by the index of the run."""
    typical = {
        cell: (median_low(v := list(runs.values())), fmean(v)) for cell, runs in scores.items()
    }
    order = sorted(scores, key=typical.__getitem__)
    level = LEVEL / max(math.comb(len(order), 2), 1)

    def lead(better: Mapping[int, float], worse: Mapping[int, float]) -> Lead:
        shared = better.keys() & worse.keys()
        wins = sum(better[run] < worse[run] for run in shared)
        losses = sum(better[run] > worse[run] for run in shared)
        p_value = sign_test(wins, losses)
        return Lead(wins, losses, len(shared), p_value, wins > losses and p_value <= level)

    return [
        Place(cell, typical[cell][0], lead(scores[cell], scores[following]) if following else None)
        for cell, following in zip(order, [*order[1:], None], strict=True)
    ]
