"""Judging as the paper does: by the widest gap, from the moment when both extremes are found."""

from collections.abc import Sequence

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import Assessment, Stage
from sim.assessment.claims import Claim
from sim.assessment.evidence import Evidence, standing_out
from sim.assessment.window import Window
from sim.problems.spec import ProblemSpec


class ByMei(Assessment):
    gap_name = "mei"
    # Only points of the true front count for the MEI, so it answers both questions.
    front_measures = ()
    spread_measures = ("mei",)
    waits_for_extremes = True

    @property
    def swept_indicators(self) -> list[str]:
        # Sweeps leave out ε and the hypervolume, which follow from the gaps.
        return [
            name for name, indicator in self.indicators.items() if indicator.is_after_first_release
        ]

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        held = np.sort(objectives[problem.front.holds(objectives), 0])
        has_extremes = len(held) > 1 and held[0] == 0 and held[-1] == problem.bits
        return Stage(bool(has_extremes), mei=int((held[1:] - held[:-1]).max(initial=0)))

    def standing(self, problem: ProblemSpec, lanes: Sequence[Evidence]) -> Claim[int] | None:
        typical = np.array([[lane.typical_gap] for lane in lanes], float)
        return standing_out("mei", typical, np.array([lane.gap for lane in lanes]), lanes)

    def default_window(self, problem: ProblemSpec, last_generation: int | None = None) -> Window:
        return Window(1, 100)
