"""What one seed can tell of lanes that run side by side, once their gaps have lasted."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Numbers
from sim.assessment.claims import Claim, Kind

# What a lane has done for fewer generations than this is no evidence.
LASTING_GENERATIONS = 30
# Lanes stand apart if they typically differ by this factor, and in this share of those generations.
CLEAR_FACTOR = 1.5
STEADY_SHARE = 0.9


class Evidence(NamedTuple):
    """What speaks for or against one lane."""

    population: int
    # Equal for lanes that have the same rule and the same kind of offspring.
    variant: Hashable
    typical_gap: float
    # For each indicator of the gaps: its latest values, newest first; NaN where it is unknown.
    recent: dict[str, Numbers]
    # Of this generation. The hypervolume is NaN where it would be slow.
    gap: float
    hypervolume: float
    points: Numbers


def standing_out(
    measure: str, recent: Numbers, now: Numbers, lanes: Sequence[Evidence]
) -> Claim[int] | None:
    """Divide the lanes into those with clearly smaller values and the rest, if that can be done.

    `recent` has a row for each lane. NaN is no evidence.
    """
    medians = np.median(recent, axis=1)
    places = np.arange(len(lanes))
    largest = int(medians.argmax())
    with_its_siblings = np.array([lane.variant == lanes[largest].variant for lane in lanes])
    for is_worse in (places == largest, with_its_siblings, places != medians.argmin()):
        if _stand_above(recent, is_worse):
            return Claim(
                kind=Kind.AHEAD,
                measure=measure,
                who=tuple(places[~is_worse].tolist()),
                against=tuple(places[is_worse].tolist()),
                values=dict(enumerate(medians.tolist())),
                test="",
                holds_now=bool(now[is_worse].min() > now[~is_worse].max()),
            )
    return None


def _stand_above(recent: Numbers, group: Flags) -> bool:
    if group.all() or not group.any():
        return False
    medians = np.median(recent, axis=1)
    is_far = medians[group].min() >= CLEAR_FACTOR * medians[~group].max()
    # The margin keeps rounding noise from counting.
    is_above = recent[group].min(axis=0) > recent[~group].max(axis=0) + 1e-12
    return bool(is_far and is_above.mean() >= STEADY_SHARE)
