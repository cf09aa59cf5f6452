"""What the app opens with."""

from dataclasses import dataclass, field, replace

from sim.checks import SettingError
from sim.comparison.lineup import DEFAULT_LANE_COUNT, Lineup, checked_lanes
from sim.limits import MAX_SIZE
from sim.spec import RunSpec
from sim.variants import USER_RULE, Variant
from tui.playback.lesson import Lesson
from tui.playback.scene import Scene


@dataclass(frozen=True)
class Allowance:
    """What the person at the keyboard may use of this machine."""

    max_bits: int = MAX_SIZE
    max_population: int = MAX_SIZE
    top_speed: int | None = None
    checkpoint_bytes: int | None = None
    record_bytes: int | None = None
    may_write_files: bool = True
    may_run_scripts: bool = True

    def check(self, lanes: Lineup) -> None:
        checked_lanes(lanes)
        problem = lanes[0].problem
        if lanes[0].algorithm.script and not self.may_run_scripts:
            raise SettingError(
                "problem", "a demo takes no script, because every guest would run it"
            )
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
class Launch(Scene):
    """The first scene, which has lanes, and what stays the same after it."""

    tour: bool = False
    lesson: Lesson | None = None
    # The stop that the lesson opens on. With None it waits until it is asked for.
    first_stop: int | None = 0
    what_to_watch: str = ""
    fps: float | None = None
    # Then each frame brings a bookmark.
    is_followed: bool = False
    allowance: Allowance = field(default_factory=Allowance)

    @property
    def lineups(self) -> list[Lineup]:
        """Its own lanes, and those of its lesson's scenes."""
        return [self.lanes, *(self.lesson.lineups if self.lesson else [])]

    @property
    def all_lanes(self) -> list[RunSpec]:
        return [lane for lineup in self.lineups for lane in lineup]

    @property
    def has_users_code(self) -> bool:
        return any(lane.has_users_code for lane in self.all_lanes)

    @property
    def user_rules(self) -> tuple[Variant, ...]:
        """Only these files can give a lane its rule, so that a guest cannot name another."""
        variants = dict.fromkeys(lane.variant for lane in self.all_lanes)
        return tuple(variant for variant in variants if variant.rule == USER_RULE)

    def waiting(self) -> "Launch":
        """Return it for a follower, who opens nothing until the host's scene comes."""
        return replace(self, **vars(Scene(self.lanes, paused=True)), tour=False, first_stop=None)
