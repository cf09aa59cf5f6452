"""How a problem describes itself. The screen and the reports know no problem but by this.

Points are rows of objectives, each with its own sign. A row of NaN stands for an individual
that is infeasible, or whose evaluation failed.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.measures.coverage import Coverage

if TYPE_CHECKING:
    from sim.user_code.code import Code

Point = tuple[float, ...]
# The measures of evenness, which apply wherever objectives are real.
EVENNESS = {"unevenness": "unevenness", "breaks": "breaks"}
LARGER_IS_BETTER = ("hypervolume", "k_covered", "covered")
# They came later than the others. So they stand last in a row, and a stored run may lack them.
LATER_MEASURES = (*EVENNESS, "covered")


class Span(NamedTuple):
    low: float
    high: float
    # Only whole numbers occur in it.
    whole: bool = False

    @property
    def extent(self) -> float:
        return self.high - self.low


class Objective(NamedTuple):
    name: str
    meaning: str
    maximised: bool


class Reading(NamedTuple):
    """A measure's value, NaN if it has none, and the interval known to hold the best possible."""

    value: float
    best: tuple[float, float] | None = None


class Landscape(ABC):
    title: str
    objectives: tuple[Objective, ...]
    kernel_code: int
    # The length of a bit string, or None for real variables; and whether it can be chosen.
    bits: int | None
    has_size = False
    variables: int
    variable_names: tuple[str, ...] = ()
    # Lower and upper, with a column for each real variable.
    bounds: Floats = np.zeros((2, 0))
    usual_population: int
    usual_mating = "fair"
    most_population: int
    # Roughly how long a population takes to spread over the front.
    usual_generations: float
    # Whether a population starts off the front, and has to climb to it.
    climbs: bool

    # Whether objectives are whole numbers, on a front of `variables` + 1 points; or real.
    is_whole: bool
    # The widest gap's name in `nsga-lab run`, and on the screen.
    gap_name: str
    gap_title: str
    # What a verdict goes by. The first decides, and the others can only object.
    judged_by: tuple[str, ...]
    # The titles of the other measures that apply, by their names in `nsga-lab run`.
    measures: dict[str, str]
    # The hypervolume's; None if it is taken from the first population.
    reference: Point | None
    # What individuals are called that count for the gaps, and those that do not.
    front_words: tuple[str, str]
    # Cells that a value of an objective or of a gap needs.
    label_width: int
    # A measure of this problem's own, which stands beside a lane's gaps.
    key_measure: str | None = None
    # A user's function can fail, and can have constraints.
    is_users = False
    # What was found in a user's file, and what was assumed.
    remarks: tuple[str, ...] = ()
    # A script brings its own operators, and perhaps a seed and an end.
    is_script = False
    has_survival = True
    usual_seed: int | None = None
    last_generation: int | None = None
    # For a problem that runs in a worker: the way there, and the sources of its file and of the
    # neighbours which that imports.
    code: "Code | None" = None
    sources: dict[str, bytes] = {}

    @property
    def caption(self) -> str:
        return f"{self.title} n={self.bits}" if self.has_size else self.title

    @property
    def has_many_objectives(self) -> bool:
        """With more than two, a front has no order, and its gaps lie along no single objective."""
        return len(self.objectives) > 2

    def usual_offspring(self, population: int) -> int:
        return population

    def measure_title(self, name: str) -> str:
        return self.measures.get(name, self.gap_title)

    def variable_name(self, place: int) -> str:
        """As a solutions file heads its column."""
        return f"x_{self.variable_names[place]}" if self.variable_names else f"x{place + 1}"

    @property
    def genome_bits(self) -> int:
        return self.bits or 64 * self.variables

    @property
    def holes(self) -> list[tuple[float, float]]:
        """The stretches of f1 in which the true front has no points."""
        return []

    @cached_property
    def signs(self) -> Floats:
        """They turn objectives into gains, which are maximised, and back."""
        return np.array([1.0 if objective.maximised else -1.0 for objective in self.objectives])

    def reference_beyond(self, points: Floats, margin: float) -> Point:
        """The worst values of these points, worsened by a share of their range."""
        gains = points * self.signs
        worst = gains.min(axis=0)
        ranges = np.ptp(gains, axis=0)
        ranges = np.where(ranges, ranges, np.where(worst, abs(worst), 1))
        return tuple(map(_rounded, (worst - margin * ranges) * self.signs, ranges))

    @abstractmethod
    def spans(self, points: Numbers) -> tuple[Span, ...]:
        """Ranges of the objectives that hold the true front and these points."""

    @abstractmethod
    def true_front(self, count: int) -> Numbers:
        """At most this many of its points, by rising f1; none if it is unknown."""

    @abstractmethod
    def on_front(self, points: Numbers) -> Flags: ...

    @abstractmethod
    def coverage(self, points: Numbers, scale_of: Numbers | None = None) -> Coverage:
        """Real gaps are shares of the front's range: that of `scale_of`, if it is given."""

    @abstractmethod
    def reading(self, name: str, points: Numbers, reference: Point) -> Reading:
        """Of any of its measures but the evenness, which the coverage has."""

    def advance_between(self, before: Numbers, now: Numbers) -> float:
        """How far a front that is all non-dominated has moved on, as a share of its own area."""
        return 0.0

    def best_gap(self, population: int) -> float | None:
        """The least widest gap of a population that reaches both ends of the front."""
        return None

    def bound(self, population: int) -> float | None:
        """The widest gap that a proof allows the variants with a guarantee."""
        return None


def _rounded(value: float, extent: float) -> float:
    """To six digits, and as many more as it lies orders of magnitude beyond its range."""
    return float(f"{value:.{6 + int(math.log10(max(abs(value) / extent, 1)))}g}")


def numbered_names(count: int) -> list[str]:
    return [f"f{number}" for number in range(1, count + 1)]
