"""What the app opens with."""

from dataclasses import dataclass, field

from sim.checks import SettingError
from sim.comparison.lineup import DEFAULT_LANE_COUNT, Lineup, checked_lanes
from sim.limits import MAX_SIZE
from sim.variants import USER_RULE, Variant

VIEWS = ("histogram", "trail", "front", "gaps")


@dataclass(frozen=True)
class Allowance:
    """What the person at the keyboard may use of this machine."""

    max_bits: int = MAX_SIZE
    max_population: int = MAX_SIZE
    top_speed: int | None = None
    checkpoint_bytes: int | None = None
    record_bytes: int | None = None
    may_write_files: bool = True

    def check(self, lanes: Lineup) -> None:
        checked_lanes(lanes)
        problem = lanes[0].problem
        if problem.has_size and problem.variables > self.max_bits:
            raise SettingError("bits", f"n can be at most {self.max_bits:,} in this demo")
        sizes = [lane.population for lane in lanes]
        if max(sizes) > self.max_population:
            raise SettingError(
                "population", f"N can be at most {self.max_population:,} in this demo"
            )
        in_all = DEFAULT_LANE_COUNT * self.max_population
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
    what_to_watch: str = ""
    fps: float | None = None
    # Then each frame brings a bookmark.
    is_followed: bool = False
    allowance: Allowance = field(default_factory=Allowance)

    @property
    def has_users_code(self) -> bool:
        return any(lane.has_users_code for lane in self.lanes)

    @property
    def user_rules(self) -> tuple[Variant, ...]:
        """Only these files can give a lane its rule, so that a guest cannot name another."""
        variants = dict.fromkeys(lane.variant for lane in self.lanes)
        return tuple(variant for variant in variants if variant.rule == USER_RULE)
