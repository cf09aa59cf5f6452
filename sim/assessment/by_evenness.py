"""Judging any front: first by how good it is, and then by how evenly it is covered."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import BEHIND_FACTOR, Assessment, Stage
from sim.assessment.claims import Claim, Kind
from sim.assessment.evidence import Evidence, standing_out
from sim.assessment.joint_front import shares_of_joint_volume, shares_of_own_volume
from sim.assessment.window import Window
from sim.indicators.table import RELATIVE_HYPERVOLUME
from sim.problems.spec import ProblemSpec

MAX_DEFAULT_WINDOW = 100
# In one seed, a lane is far behind with less than this share of the largest hypervolume.
FAR_BEHIND = 0.85


class ByEvenness(Assessment):
    gap_name = "gap"
    front_measures: ClassVar[tuple[str, ...]] = (RELATIVE_HYPERVOLUME, "hypervolume", "igd_plus")
    spread_measures: ClassVar[tuple[str, ...]] = ("unevenness", "gap")

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        return Stage(are_gaps_counted=not (ranks.any() or violations.any()))

    def standing(self, problem: ProblemSpec, lanes: Sequence[Evidence]) -> Claim[int] | None:
        populations = [lane.points for lane in lanes]
        joint = shares_of_joint_volume(problem, populations)
        if joint is None:
            return None
        # A box around fronts that are all far off can hide what the problem's own measure shows.
        shares = np.minimum(joint, shares_of_own_volume(problem, populations))
        if shares.min() < FAR_BEHIND:
            return _standing_by_front(lanes, joint, shares)
        recent = np.array([lane.recent["unevenness"] for lane in lanes])
        claim = standing_out("unevenness", recent, recent[:, 0], lanes)
        if claim and any(_has_excuse(place, claim, lanes, shares) for place in claim.against):
            return None
        return claim

    def default_window(self, problem: ProblemSpec, last_generation: int | None = None) -> Window:
        """Return the last 100 generations, or the second half of a shorter run.

        On ZDT it ends after the 25,000 evaluations of Deb et al.
        """
        last = last_generation or round(problem.default_generations) - 1
        first = last - min(MAX_DEFAULT_WINDOW - 1, last // 2)
        return Window(max(first, 1), last)


def _standing_by_front(
    lanes: Sequence[Evidence], joint: Floats, shares: Floats
) -> Claim[int] | None:
    """Go by the hypervolume that the screen shows, and only where the joint box agrees with it."""
    volumes = [lane.hypervolume for lane in lanes]
    first = int(np.argmax(volumes))
    behind = tuple(
        place
        for place, volume in enumerate(volumes)
        if shares[place] < FAR_BEHIND * shares[first]
        and joint[place] < joint[first]
        and volume < volumes[first]
    )
    if not behind:
        return None
    values = {place: volumes[place] for place in (first, *behind)}
    return Claim(Kind.AHEAD, "hypervolume", (first,), behind, values, test="")


def _has_excuse(place: int, claim: Claim[int], lanes: Sequence[Evidence], shares: Floats) -> bool:
    """Return whether a lane that is among the less even should still not be blamed."""
    lane = lanes[place]
    more_even = list(claim.who)
    # Each lane that is more even pays for that with a worse front.
    if BEHIND_FACTOR * shares[more_even].max() < shares[place]:
        return True
    # With more individuals a lane can be less even, and still leave the narrower gaps.
    smaller = [other for other in lanes if other.population < lane.population]
    if any(other.typical_gap > lane.typical_gap for other in smaller):
        return True
    # A hole that is a break in all the others may fall just short of one here.
    breaks = np.median([each.recent["breaks"] for each in lanes], axis=1)
    return bool(breaks[place] < breaks[more_even].min())
