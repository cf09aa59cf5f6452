"""OneMinMax: zeros against ones. Every string lies on the front."""

import math

from sim.kernel.state import ONEMINMAX
from sim.measures import theory
from sim.problems.landscape import Objective
from sim.problems.whole import WholeLandscape


class OneMinMax(WholeLandscape):
    title = "OneMinMax"
    objectives = Objective("f1", "zero bits", True), Objective("f2", "one bits", True)
    climbs = False
    kernel_code = ONEMINMAX

    @property
    def usual_generations(self) -> float:  # type: ignore[override]
        return self.bits * math.log(self.bits)

    def bound(self, population: int) -> float | None:
        return theory.bound(self.bits, population)
