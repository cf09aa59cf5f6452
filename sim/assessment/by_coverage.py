"""Judging a front that is small enough to be held whole: by how much of it is held."""

from collections.abc import Sequence

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import Stage
from sim.assessment.by_evenness import ByEvenness
from sim.assessment.evidence import Evidence
from sim.problems.spec import ProblemSpec


class ByCoverage(ByEvenness):
    """It measures all that its parent does."""

    # Only points of the true front are counted, so that answers both questions of a verdict.
    front_measures = ()
    spread_measures = ("covered",)
    waits_for_whole_front = True

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        return Stage(are_gaps_counted=len(problem.front.missing(objectives)) == 0)

    def standing(self, problem: ProblemSpec, lanes: Sequence[Evidence]) -> None:
        """What each lane holds now needs no evidence."""
