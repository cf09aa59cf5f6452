"""What the backend hands to the screen."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from sim.arrays import Floats
from sim.assessment.claims import Claim
from sim.comparison.lineup import Lineup
from sim.engine.snapshot import Measures, Population, Turnover
from sim.fronts.base import Span
from sim.fronts.coverage import Coverage
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec

if TYPE_CHECKING:
    from sim.comparison.comparison import Bookmark


class Columns(NamedTuple):
    """The stretch of the first lane's generations that the sparklines show."""

    first_generation: int
    stride: int
    # The column of the present.
    cursor: int

    def generations(self, column: int) -> range:
        start = self.first_generation + column * self.stride
        return range(start, start + self.stride)


@dataclass(frozen=True, eq=False)
class Series:
    """A lane's lowest and highest value in each column; NaN where none is known."""

    lows: Floats
    highs: Floats
    # So many columns lie before the lane found both extremes.
    spreading: int


@dataclass(frozen=True, eq=False, kw_only=True)
class LaneFrame:
    # What sets it apart from the other lanes, besides its variant.
    traits: tuple[str, ...]
    colour: int
    measures: Measures
    population: Population
    coverage: Coverage
    # The latest generations, newest first.
    trail: tuple[Coverage, ...]
    series: Series
    # The time of its widest gap so far.
    worst_at: int | None
    # After a step of one offspring.
    turnover: Turnover | None

    @property
    def suffix(self) -> str:
        return " ".join(self.traits)

    @property
    def title(self) -> str:
        return f"{self.spec.variant.title} {self.suffix}".rstrip()

    @property
    def bound(self) -> float | None:
        """Gaps above it are marked. It is that of the lane's own N."""
        return self.measures.bound

    @property
    def spec(self) -> RunSpec:
        return self.measures.spec

    @property
    def problem(self) -> ProblemSpec:
        return self.measures.spec.problem


class Progress(NamedTuple):
    label: str
    fraction: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    time: int
    # The latest time that has been shown.
    furthest: int
    lanes: tuple[LaneFrame, ...]
    columns: Columns
    playing: bool
    # Generations a second; None is flat out.
    speed: int | None
    progress: Progress | None
    # Of the objectives, for all lanes.
    spans: tuple[Span, ...]
    # The indicator in the sparklines; None for the widest gap.
    tracked: str | None
    # While play waits for a user's function: how far it is with the next generation.
    explored: float | None
    # For followers, who would only chase the waypoints of a seek: then there is none.
    bookmark: "Bookmark | None"
    is_at_script_end: bool
    standing: Claim[int] | None
    # How long each recorded lane has taken to compute, those that are set aside included.
    seconds_by_lane: dict[RunSpec, float]

    @cached_property
    def lineup(self) -> Lineup:
        return tuple(lane.spec for lane in self.lanes)

    @property
    def spec(self) -> RunSpec:
        """The first lane's, whose generations are the ones shown."""
        return self.lanes[0].spec

    @property
    def problem(self) -> ProblemSpec:
        return self.lanes[0].problem

    @property
    def generation(self) -> int:
        return self.time // self.spec.population
