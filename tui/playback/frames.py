"""What the backend hands to the screen."""

from dataclasses import dataclass
from typing import NamedTuple

from sim.arrays import Integers
from sim.engine.snapshot import Measures, Population
from sim.settings import Settings

NO_DATA = -1


@dataclass(frozen=True, eq=False)
class Series:
    """A lane's MEI in columns of `stride` generations; `NO_DATA` where there is none."""

    first_generation: int
    stride: int
    cursor: int
    lows: Integers
    highs: Integers
    worst_generations: Integers


@dataclass(frozen=True, eq=False)
class LaneFrame:
    measures: Measures
    population: Population
    series: Series
    # These two cover the furthest moment seen, which may lie ahead.
    extremes_found_at: int | None
    worst_gap_time: int | None


class TourText(NamedTuple):
    title: str
    text: str
    invitation: str
    keys: str


class Progress(NamedTuple):
    label: str
    fraction: float


@dataclass(frozen=True, eq=False)
class Frame:
    settings: Settings
    time: int
    lanes: dict[str, LaneFrame]
    playing: bool
    # Generations a second; None is flat out.
    speed: int | None
    progress: Progress | None

    @property
    def generation(self) -> int:
        return self.time // self.settings.population
