"""What one seed can tell of lanes that run side by side, once their gaps have lasted."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sim.arrays import Flags, Numbers

if TYPE_CHECKING:
    from sim.spec import RunSpec

# What a lane has done for fewer generations than this is no evidence.
LASTING_GENERATIONS = 30
# Lanes stand apart if they typically differ by this factor, and in this share of those generations.
CLEAR_FACTOR = 1.5
STEADY_SHARE = 0.9


class Evidence(NamedTuple):
    """What speaks for or against one lane."""

    spec: "RunSpec"
    typical_gap: float
    # For each indicator of the gaps: its latest values, newest first; NaN where it is unknown.
    recent: dict[str, Numbers]
    points: Numbers


class Fault(Enum):
    SPREADS_WORST = auto()
    MISSES_PART = auto()
    MISSES_MOST = auto()
    LAGS = auto()


class Standing(NamedTuple):
    """The places of the lanes that are clearly worst, and of the one that is clearly best."""

    worst: tuple[int, ...] = ()
    fault: Fault = Fault.SPREADS_WORST
    best: int | None = None


def clearly_largest(recent: Numbers, lanes: Sequence[Evidence]) -> tuple[int, ...]:
    """Return the lane whose values are clearly the largest, or else all lanes of its variant.

    `recent` has a row for each lane. NaN is no evidence.
    """
    largest = int(np.median(recent, axis=1).argmax())
    variants = [(lane.spec.variant, lane.spec.algorithm.given_offspring) for lane in lanes]
    alone = np.arange(len(lanes)) == largest
    with_siblings = np.array([variant == variants[largest] for variant in variants])
    for group in (alone, with_siblings):
        if _stand_above(recent, group):
            return tuple(np.flatnonzero(group).tolist())
    return ()


def clearly_smallest(recent: Numbers) -> int | None:
    smallest = int(np.median(recent, axis=1).argmin())
    return smallest if _stand_above(recent, np.arange(len(recent)) != smallest) else None


def _stand_above(recent: Numbers, group: Flags) -> bool:
    if group.all() or not group.any():
        return False
    medians = np.median(recent, axis=1)
    is_far = medians[group].min() >= CLEAR_FACTOR * medians[~group].max()
    # The margin keeps rounding noise from counting.
    is_above = recent[group].min(axis=0) > recent[~group].max(axis=0) + 1e-12
    return bool(is_far and is_above.mean() >= STEADY_SHARE)
