"""What an indicator is given, and what it gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sim.arrays import Numbers
from sim.fronts.base import Point
from sim.fronts.coverage import Coverage
from sim.problems.spec import ProblemSpec

Release = tuple[int, int]
# Every stored run has the indicators of this release.
FIRST_RELEASE = (0, 2)


class Reading(NamedTuple):
    """An indicator's value, NaN if it has none, and an interval that holds the best possible."""

    value: float
    best: tuple[float, float] | None = None

    @property
    def is_approximate(self) -> bool:
        return False


class Approximation(Reading):
    """A reading in place of the exact one, which would be slow."""

    @property
    def is_approximate(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class Sample:
    """One population's points. What several indicators need of them is worked out once."""

    problem: ProblemSpec
    points: Numbers
    # The hypervolume's point.
    reference: Point
    _readings: dict[str, Reading] = field(default_factory=dict, init=False, repr=False)

    def reading(self, indicator: "Indicator") -> Reading:
        if indicator.name not in self._readings:
            self._readings[indicator.name] = indicator.measure(self)
        return self._readings[indicator.name]

    @cached_property
    def best(self) -> Numbers:
        """The distinct non-dominated points, by rising f1."""
        return self.problem.front.best(self.points)

    @cached_property
    def coverage(self) -> Coverage:
        return self.problem.front.coverage(self.points)


@dataclass(frozen=True, kw_only=True)
class Indicator:
    # As CSV, JSON and stored runs call it, and as the screen does.
    name: str
    title: str
    measure: Callable[[Sample], Reading]
    larger_is_better: bool
    # It fixes the order of columns, and tells which stored runs may lack it.
    added_in: Release
    applies_to: Callable[[ProblemSpec], bool] = lambda problem: True
    # Whether it would hold up the screen if it were measured for every frame.
    is_expensive: Callable[[ProblemSpec], bool] = lambda problem: False
    # Then it is followed in every generation, and counts only once the gaps do.
    describes_gaps: bool = False
    # With a short title, it also stands beside each lane's name.
    short_title: str = ""

    @property
    def is_after_first_release(self) -> bool:
        return self.added_in > FIRST_RELEASE
