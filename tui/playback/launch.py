"""What the app opens with."""

import json
from dataclasses import asdict, dataclass, field

from sim.checks import SettingError
from sim.comparison.lineup import USUAL_LANES, Lineup, checked_lanes
from sim.settings import MAX_SIZE, Settings

VIEWS = ("histogram", "trail", "front", "gaps")


def usual_view(lanes: Lineup) -> str:
    """Only a picture of the front shows a climb, and only bars show how even real gaps are."""
    landscape = lanes[0].landscape
    return "gaps" if not landscape.is_whole else "front" if landscape.climbs else "histogram"


def usual_measure(lanes: Lineup) -> str | None:
    """For the sparklines: the one that decides a verdict. None is the widest gap."""
    landscape = lanes[0].landscape
    return None if landscape.judged_by[0] == landscape.gap_name else landscape.judged_by[0]


@dataclass(frozen=True)
class Allowance:
    """What the person at the keyboard may use of this machine."""

    max_bits: int = MAX_SIZE
    max_population: int = MAX_SIZE
    top_speed: int | None = None
    checkpoint_bytes: int | None = None
    record_bytes: int | None = None
    may_write_files: bool = True
    # The files that a lane can take its rule from: those that the app was started with.
    rules: tuple[str, ...] = ()

    def check(self, lanes: Lineup) -> None:
        checked_lanes(lanes)
        sizes = [lane.population for lane in lanes]
        in_all = USUAL_LANES * self.max_population
        if lanes[0].landscape.has_size and lanes[0].landscape.variables > self.max_bits:
            raise SettingError("bits", f"n can be at most {self.max_bits:,} in this demo")
        if max(sizes) > self.max_population:
            raise SettingError(
                "population", f"N can be at most {self.max_population:,} in this demo"
            )
        if sum(sizes) > in_all and self.max_population < MAX_SIZE:
            raise SettingError(
                "population", f"the lanes' N can add up to at most {in_all:,} in this demo"
            )


@dataclass(frozen=True)
class Launch:
    lanes: Lineup
    time: int = 0
    paused: bool = False
    # One of `VIEWS`; None for the one that suits the problem.
    view: str | None = None
    scenario: str | None = None
    # None: as large as fits the screen.
    scenario_bits: int | None = None
    tour: bool = False
    fps: float | None = None
    # Then each frame brings a bookmark.
    is_followed: bool = False
    allowance: Allowance = field(default_factory=Allowance)

    def to_json(self) -> str:
        lanes = [asdict(lane) | {"offspring": lane.given_offspring} for lane in self.lanes]
        return json.dumps(asdict(self) | {"lanes": lanes})

    @classmethod
    def from_json(cls, text: str) -> "Launch":
        values = json.loads(text)
        values["lanes"] = tuple(Settings(**lane) for lane in values["lanes"])
        values["allowance"] = Allowance(**values["allowance"])
        return cls(**values)
