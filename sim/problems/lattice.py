"""Problems on n bits whose front is the n + 1 points with f1 + f2 = n, both maximised."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sim.arrays import Flags, Numbers
from sim.measures import indicators, theory
from sim.measures.coverage import Coverage
from sim.problems.landscape import Landscape, Reading, Span


@dataclass(frozen=True)
class Lattice(Landscape):
    bits: int

    kernel_code: ClassVar[int]
    gap_title = "widest gap (MEI)"

    @property
    def caption(self) -> str:
        return f"{self.title} n={self.bits}"

    @property
    def spans(self) -> tuple[Span, Span]:
        return Span(0, self.bits, whole=True), Span(0, self.bits, whole=True)

    @property
    def front_size(self) -> int:
        return self.bits + 1

    def true_front(self, count: int) -> Numbers:
        f1 = np.linspace(0, self.bits, min(count, self.front_size)).round()
        return np.column_stack([f1, self.bits - f1])

    def on_front(self, points: Numbers) -> Flags:
        is_optimal: Flags = points[:, 0] + points[:, 1] == self.bits
        return is_optimal

    def coverage(self, points: Numbers) -> Coverage:
        is_optimal = self.on_front(points)
        held = indicators.distinct(points[is_optimal, 0])
        return Coverage(held, held[1:] - held[:-1], indicators.distinct(points[~is_optimal, 0]))

    def readings(self, points: Numbers) -> dict[str, Reading]:
        steps, sizes = indicators.staircase(points), (self.bits, len(points))
        epsilon = Reading("ε", indicators.epsilon_of_staircase(steps, self.bits))
        volume = Reading("hypervolume", int(indicators.area_of_staircase(steps, (-1, -1))))
        # The best values assume both extremes. Without them the hypervolume can be larger.
        if steps[0, 1] == steps[-1, 0] == self.bits:
            most = theory.best_hypervolume(*sizes)
            epsilon = epsilon._replace(best=theory.best_epsilon(*sizes))
            volume = volume._replace(best=(most, most))
        return {"epsilon": epsilon, "hypervolume": volume}

    def best_gap(self, population: int) -> int:
        return theory.best_mei(self.bits, population)
