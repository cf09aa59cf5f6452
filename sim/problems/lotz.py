"""LOTZ: leading ones against trailing zeros. Nothing is proven about its gaps."""

from sim.kernel.state import LOTZ
from sim.problems.landscape import Objective
from sim.problems.whole import WholeLandscape


class LeadingOnesTrailingZeros(WholeLandscape):
    title = "LOTZ"
    objectives = Objective("f1", "leading ones", True), Objective("f2", "trailing zeros", True)
    climbs = True
    kernel_code = LOTZ

    @property
    def usual_generations(self) -> float:  # type: ignore[override]
        return self.bits**2 / 2
