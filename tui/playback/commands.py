"""All that can be asked of the player, as plain values. Times count offspring, as in `Run`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sim.engine.lineup import Lineup
from sim.measures.coverage import Gap
from sim.selection.scenarios import Scenario

if TYPE_CHECKING:
    from sim.engine.comparison import Bookmark


class Command:
    pass


@dataclass(frozen=True)
class Load(Command):
    """Start anew, or return to as many evaluations."""

    lanes: Lineup
    keep_moment: bool = False


@dataclass(frozen=True)
class TogglePlay(Command):
    pass


@dataclass(frozen=True)
class SetPlaying(Command):
    playing: bool


@dataclass(frozen=True)
class ChangeSpeed(Command):
    notches: int


@dataclass(frozen=True)
class GoTo(Command):
    time: int


@dataclass(frozen=True)
class PauseAt(Command):
    """At this lane's own time."""

    time: int
    lane: int = 0


@dataclass(frozen=True)
class Step(Command):
    """Pause at a generation's end. From within one, its start is one step back."""

    generations: int


@dataclass(frozen=True)
class Iterate(Command):
    offspring: int


@dataclass(frozen=True)
class Scrub(Command):
    direction: int


@dataclass(frozen=True)
class GoToSettled(Command):
    pass


@dataclass(frozen=True)
class GoToWorst(Command):
    """Pause at a lane's widest gap within these generations, or since its extremes."""

    lane: int
    generations: range | None = None


@dataclass(frozen=True)
class Follow(Command):
    """Stand where a host stands, with as many generations to a column."""

    bookmark: "Bookmark"
    stride: int


@dataclass(frozen=True)
class Fit(Command):
    """How much of the past the screen has room for."""

    columns: int
    trail_depth: int


@dataclass(frozen=True)
class Track(Command):
    """Which measure the sparklines show; None for the widest gap."""

    measure: str | None


@dataclass(frozen=True)
class Cancel(Command):
    pass


class Question(Command):
    """Answered after the moves before it, with progress. A later move or `Cancel` drops it."""

    label = "Reading"


@dataclass(frozen=True)
class AskWhy(Question):
    """The selection that made a gap of one of the lane's generations, or its widest now."""

    label = "Replaying"
    lane: int
    place: tuple[int, Gap] | None = None


@dataclass(frozen=True)
class AskSelection(Question):
    """The last selection by a lane's own time, or by now, and what it left of a gap."""

    label = "Replaying"
    lane: int
    time: int | None = None
    gap: Gap | None = None


@dataclass(frozen=True)
class AskScenario(Question):
    label = "Selecting"
    scenario: Scenario
    seed: int


@dataclass(frozen=True)
class AskRepeats(Question):
    label = "Repeating"
    scenario: Scenario
    seed: int
    trials: int


@dataclass(frozen=True)
class AskGenome(Question):
    lane: int
    row: int


@dataclass(frozen=True)
class AskHistory(Question):
    pass


@dataclass(frozen=True)
class AskSolutions(Question):
    with_genomes: bool
