"""Judging a front that is small enough to be held whole: by how much of it is held."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import Stage
from sim.assessment.by_evenness import ByEvenness
from sim.assessment.evidence import Evidence, Standing
from sim.problems.spec import ProblemSpec

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.spec import RunSpec


class ByCoverage(ByEvenness):
    """It measures all that its parent does. A lane has arrived once it has held every point."""

    # Only points of the true front are counted, so that answers both questions of a verdict.
    front_measures = ()
    spread_measures = ("covered",)

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        return Stage(are_gaps_counted=len(problem.front.missing(objectives)) == 0)

    def main_run_fields(self, problem: ProblemSpec) -> list[str]:
        return ["covered", "hypervolume"]

    def main_sweep_fields(self, cells: Sequence["RunSpec"]) -> list[str]:
        return ["covered", "hypervolume"]

    def standing(self, lanes: Sequence[Evidence]) -> Standing:
        """What each lane holds now needs no evidence."""
        return Standing()

    def evaluations_to_cover(self, run: "Run", end: int, check: Callable[[], object]) -> int | None:
        run.engine.advance_in_slices(end, check, to_extremes=True)
        return None if run.extremes_time is None else run.evaluations
