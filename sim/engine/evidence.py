"""Which lanes of one comparison are behind, by evidence that has lasted."""

from collections.abc import Sequence

import numpy as np

from sim.engine.lane import Lane
from sim.engine.snapshot import Measures

# A loser is the least even in this share of the latest generations, and typically by this factor.
STEADY_SHARE, CLEAR_FACTOR = 0.9, 1.5


def losers(lanes: Sequence[Lane], measures: Sequence[Measures]) -> list[int]:
    """Their places; none while it is too early, or too close, to tell."""
    gaps = [each.typical_gap for each in measures if each.typical_gap is not None]
    if len(gaps) < len(lanes) or len(lanes) == 1:
        return []
    if lanes[0].settings.landscape.is_whole:
        widest = [index for index, gap in enumerate(gaps) if gap == max(gaps)]
        return widest if len(widest) < len(lanes) else []
    found, sizes = _least_even(lanes), [lane.settings.population for lane in lanes]
    # With more individuals a lane can be less even, and still leave the narrower gaps.
    is_excused = any(
        sizes[index] > size and gaps[index] < gap
        for index in found
        for size, gap in zip(sizes, gaps, strict=True)
    )
    return [] if is_excused else found


def _least_even(lanes: Sequence[Lane]) -> list[int]:
    """The least even lane, or else all lanes of its variant, if they stand apart from the rest."""
    recent = np.array([lane.recent_unevenness() for lane in lanes])
    if np.isnan(recent).any():
        return []
    medians, variants = np.median(recent, axis=1), np.array([e.settings.variant for e in lanes])
    worst = medians.argmax()
    for group in (np.arange(len(lanes)) == worst, variants == variants[worst]):
        if (
            not group.all()
            and medians[group].min() > CLEAR_FACTOR * medians[~group].max()
            and np.mean(recent[group].min(axis=0) > recent[~group].max(axis=0)) >= STEADY_SHARE
        ):
            return np.flatnonzero(group).tolist()
    return []
