"""Which lanes of one comparison are behind, by evidence that has lasted."""

from collections.abc import Sequence

import numpy as np

from sim.arrays import Numbers
from sim.comparison.lane import Lane
from sim.engine.snapshot import Measures

# A loser is typically behind by this factor. In unevenness, which is noisier than a median gap,
# it is also behind in this share of the latest generations.
CLEAR_FACTOR = 1.5
STEADY_SHARE = 0.9


def losers(lanes: Sequence[Lane], measures: Sequence[Measures]) -> list[int]:
    """Their places; none while it is too early, or too close, to tell."""
    gaps = np.array([each.typical_gap for each in measures], float)
    if np.isnan(gaps).any():
        return []
    variants = np.array(
        [f"{lane.settings.variant_name} {lane.settings.given_offspring}" for lane in lanes]
    )
    if lanes[0].settings.landscape.is_whole:
        return _standing_apart(gaps[:, None], variants)
    recent = np.array([lane.recent("unevenness") for lane in lanes])
    found = _standing_apart(recent, variants)
    if not found and lanes[0].settings.landscape.has_many_objectives:
        # Here the usual case is that one lane is far ahead of all others.
        found = _standing_apart(recent, np.arange(len(lanes)) == np.median(recent, axis=1).argmin())
    sizes = np.array([lane.settings.population for lane in lanes])
    breaks = np.median([lane.recent("breaks") for lane in lanes], axis=1)
    for index in found:
        # With more individuals a lane can be less even, and still leave the narrower gaps.
        if ((sizes < sizes[index]) & (gaps > gaps[index])).any():
            return []
        # A hole that is a break in all the others may fall just short of one here.
        if breaks[index] < np.delete(breaks, found).min():
            return []
    return found


def _standing_apart(recent: Numbers, variants: Numbers) -> list[int]:
    """The lane with the largest values, or else all lanes of its variant. NaN is no evidence."""
    medians = np.median(recent, axis=1)
    worst = medians.argmax()
    for group in (np.arange(len(recent)) == worst, variants == variants[worst]):
        if (
            not group.all()
            and medians[group].min() >= CLEAR_FACTOR * medians[~group].max()
            and np.mean(recent[group].min(axis=0) > recent[~group].max(axis=0)) >= STEADY_SHARE
        ):
            return np.flatnonzero(group).tolist()
    return []
