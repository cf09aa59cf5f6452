"""LargeFront (Horoba and Neumann): all strings are optimal, and the front is exponential."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import Flags, Numbers
from sim.checks import SettingError
from sim.kernel.state import LARGE_FRONT
from sim.problems.landscape import EVENNESS, Objective, Point, Reading, Span
from sim.problems.real import RealLandscape

# Up to here, doubles hold the objectives exactly.
MOST_BITS = 80


@dataclass(frozen=True)
class LargeFront(RealLandscape):
    bits: int = 60

    title = "LargeFront"
    kernel_code = LARGE_FRONT
    has_size = True
    climbs = False
    objectives = Objective("f1", "2k + a fraction", True), Objective("f2", "", True)
    measures = {"k_covered": "values of k covered", "hypervolume": "hypervolume", **EVENNESS}
    key_measure = "k_covered"
    reference = -1.0, -1.0
    front_words = "on the front", "off the front"
    usual_generations = 1000

    def __post_init__(self) -> None:
        if self.bits % 2 or self.bits > MOST_BITS:
            raise SettingError(
                "bits",
                f"n (bits) must be even and at most {MOST_BITS} on LargeFront, not {self.bits}",
            )

    @property
    def variables(self) -> int:  # type: ignore[override]
        return self.bits

    @property
    def usual_population(self) -> int:  # type: ignore[override]
        """The least with which `current` provably covers every k."""
        return -(-2 * self.bits // 3) + 3

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        return Span(0, self.bits), Span(0, self.bits)

    def true_front(self, count: int) -> Numbers:
        k = np.unique(np.linspace(0, self.bits // 2, count).round())
        return np.column_stack([2 * k, self.bits - 2 * k])

    def on_front(self, points: Numbers) -> Flags:
        return np.ones(len(points), bool)

    def reading(self, name: str, points: Numbers, reference: Point) -> Reading:
        if name != "k_covered":
            return super().reading(name, points, reference)
        most = min(self.bits // 2 + 1, len(points))
        return Reading(len(set((points[:, 0] // 2).tolist())), (most, most))
