"""All that can be asked of the player, as plain values. Times count offspring, as in `Run`."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, dataclass_transform

from sim.arrays import Numbers
from sim.comparison.lineup import Lineup
from sim.fronts.base import Point
from sim.fronts.coverage import Gap
from sim.selection.scenarios import Scenario

if TYPE_CHECKING:
    from sim.comparison.comparison import Bookmark
    from sim.comparison.traces import LaneSelection  # noqa: F401
    from sim.selection.trace import Trace
    from sim.tables.solutions import Solutions
    from tui.text.exports import HistoryTable  # noqa: F401

Answer = TypeVar("Answer")


@dataclass_transform(frozen_default=True)
class Command:
    """Each kind of command is a frozen dataclass."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        dataclass(frozen=True)(cls)


class Load(Command):
    """Start anew, or return to as many evaluations."""

    lanes: Lineup
    keep_moment: bool = False


class Open(Load):
    """Show these lanes as an app that is started with them would, whatever came before."""

    time: int = 0
    playing: bool = False


class Pose(Command):
    """Stand here as if playing at this speed, or at the one that suits the run. No clock runs."""

    time: int
    speed: int | None


class SetAside(Command):
    """Keep the present lanes with their past, for a later `Load` of the same; or let them go."""

    is_kept: bool


class TogglePlay(Command):
    pass


class SetPlaying(Command):
    playing: bool


class ChangeSpeed(Command):
    notches: int


class GoTo(Command):
    time: int


class PauseAt(Command):
    """Pause at a time of this lane's own."""

    time: int
    lane: int = 0


class Step(Command):
    """Pause at a generation's end. From within one, its start is one step back."""

    generations: int


class Iterate(Command):
    offspring: int


class Scrub(Command):
    direction: int


class GoToSettled(Command):
    pass


class GoToWorst(Command):
    """Pause at a lane's widest gap within these generations, or since its extremes.

    If the lane has not found those yet, the lanes settle first.
    """

    lane: int
    generations: range | None = None


class Follow(Command):
    """Stand where a host stands, with as many generations to a column."""

    bookmark: "Bookmark"
    stride: int


class Fit(Command):
    """Say how much of the past the screen has room for."""

    columns: int
    trail_depth: int
    shows_measures: bool = False


class Track(Command):
    """Show this indicator in the sparklines, or with None the widest gap."""

    indicator: str | None


class Cancel(Command):
    pass


class Question(Command, Generic[Answer]):
    """It is answered after the moves before it. A later move or `Cancel` drops it.

    So does the removal of the lane or the row that it is about.
    """

    # It stands beside the progress bar.
    label = "Reading"
    # What the user wants saved is never dropped. It is answered at once instead.
    is_for_saving = False

    @property
    def is_answered_at_once(self) -> bool:
        """Whether it depends on no move, and is so quick that it need not wait for any."""
        return False


class AskArrival(Question[bool]):
    """Its answer tells that the moves before it are done. The next frame shows them."""


class AskWhy(Question["LaneSelection"]):
    """Find the selection that made a gap: by default the present's, and the widest."""

    label = "Replaying"
    lane: int
    generation: int | None = None
    gap: Gap | None = None
    # Without a gap: 1 asks for the widest, 2 for the next, and so on.
    gap_number: int = 1


class AskBudget(Question["LaneSelection"]):
    """Find the selection that made the lane's worst gap so far, to check the proof on."""

    label = "Replaying"
    lane: int


class AskSelection(Question["LaneSelection"]):
    """Find the last selection by a lane's own time, or by now."""

    label = "Replaying"
    lane: int
    time: int | None = None


class ScenarioSelection(NamedTuple):
    scenario: Scenario
    seed: int
    traces: tuple["Trace", ...]


class AskScenario(Question[ScenarioSelection]):
    label = "Selecting"
    scenario: Scenario
    seed: int


class AskRepeats(Question[dict[str, Counter[int]]]):
    """Count, for each rule, how often a scenario ends with each MEI."""

    label = "Repeating"
    scenario: Scenario
    seed: int
    trials: int


class Individual(NamedTuple):
    objectives: Numbers
    genome: Numbers


class AskIndividual(Question[Individual]):
    lane: int
    row: int


class Effort(NamedTuple):
    """What a study over many seeds needs to know of the lanes."""

    # Of an evaluation, in each lane.
    seconds_each: tuple[float, ...]
    # Where a script ends by itself.
    last_generation: int | None
    reference: Point


class AskEffort(Question[Effort]):
    """Time the lanes. A script's own lane is run to its end for that."""

    label = "Running the script to its end"
    ends_by_itself: bool

    @property
    def is_answered_at_once(self) -> bool:
        return not self.ends_by_itself


class AskHistory(Question["HistoryTable"]):
    is_for_saving = True


class AskSolutions(Question[list["Solutions"]]):
    is_for_saving = True
    with_genomes: bool
