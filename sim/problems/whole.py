"""Problems on n bits whose front is the n + 1 points with f1 + f2 = n, both maximised."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import Flags, Numbers
from sim.measures import indicators, theory
from sim.measures.coverage import Coverage
from sim.problems.landscape import Landscape, Point, Reading, Span


@dataclass(frozen=True)
class WholeLandscape(Landscape):
    bits: int = 101

    has_size = True
    usual_population = 26
    most_population = 100_000
    is_whole = True
    judged_by = ("mei",)
    gap_name = "mei"
    gap_title = "widest gap (MEI)"
    measures = {"epsilon": "ε", "hypervolume": "hypervolume", "covered": "points covered"}
    reference = -1, -1
    front_words = "on the front", "off the front"

    @property
    def variables(self) -> int:  # type: ignore[override]
        return self.bits

    @property
    def label_width(self) -> int:  # type: ignore[override]
        return max(len(str(self.bits)), 4)

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        return Span(0, self.bits, whole=True), Span(0, self.bits, whole=True)

    def true_front(self, count: int) -> Numbers:
        f1 = np.linspace(0, self.bits, min(count, self.bits + 1)).round()
        return np.column_stack([f1, self.bits - f1])

    def on_front(self, points: Numbers) -> Flags:
        is_optimal: Flags = points[:, 0] + points[:, 1] == self.bits
        return is_optimal

    def coverage(self, points: Numbers, scale_of: Numbers | None = None) -> Coverage:
        is_optimal = self.on_front(points)
        held, others = (indicators.distinct(points[rows, 0]) for rows in (is_optimal, ~is_optimal))
        return Coverage.of_whole_numbers(held, others)

    def reading(self, name: str, points: Numbers, reference: Point) -> Reading:
        if name == "covered":
            most = min(self.bits + 1, len(points))
            return Reading(len(indicators.distinct(points[self.on_front(points), 0])), (most, most))
        steps = indicators.staircase(points)
        sizes = (self.bits, len(points))
        if name == "epsilon":
            value = indicators.epsilon_of_staircase(steps, self.bits)
            best = theory.best_epsilon(*sizes)
        else:
            most = theory.best_hypervolume(*sizes)
            value = int(indicators.area_of_staircase(steps, reference))
            best = (most, most)
        # The best values assume both extremes. Without them the hypervolume can be larger.
        return Reading(value, best if steps[0, 1] == steps[-1, 0] == self.bits else None)

    def best_gap(self, population: int) -> int:
        return theory.best_mei(self.bits, population)
