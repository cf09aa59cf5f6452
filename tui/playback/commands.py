"""All that can be asked of the player, as plain values. Times count offspring, as in `Run`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, dataclass_transform

from sim.comparison.lineup import Lineup
from sim.measures.coverage import Gap
from sim.selection.scenarios import Scenario

if TYPE_CHECKING:
    from sim.comparison.comparison import Bookmark


@dataclass_transform(frozen_default=True)
class Command:
    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)


class Load(Command):
    """Start anew, or return to as many evaluations."""

    lanes: Lineup
    keep_moment: bool = False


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
    """At this lane's own time."""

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
    """Pause at a lane's widest gap within these generations, or since its extremes."""

    lane: int
    generations: range | None = None


class Follow(Command):
    """Stand where a host stands, with as many generations to a column."""

    bookmark: "Bookmark"
    stride: int


class Fit(Command):
    """How much of the past the screen has room for."""

    columns: int
    trail_depth: int
    shows_measures: bool = False


class Track(Command):
    """Which measure the sparklines show; None for the widest gap."""

    measure: str | None


class Cancel(Command):
    pass


class Question(Command):
    """Answered after the moves before it, with progress. A later move or `Cancel` drops it."""

    label = "Reading"


class AskWhy(Question):
    """The selection that made a gap of one of the lane's generations, or its widest now."""

    label = "Replaying"
    lane: int
    place: tuple[int, Gap] | None = None


class AskBudget(Question):
    """The selection that made the lane's worst gap so far, to check the proof on."""

    label = "Replaying"
    lane: int


class AskSelection(Question):
    """The last selection by a lane's own time, or by now, and what it left of a gap."""

    label = "Replaying"
    lane: int
    time: int | None = None
    gap: Gap | None = None


class AskScenario(Question):
    label = "Selecting"
    scenario: Scenario
    seed: int


class AskRepeats(Question):
    label = "Repeating"
    scenario: Scenario
    seed: int
    trials: int


class AskGenome(Question):
    lane: int
    row: int


class AskHistory(Question):
    pass


class AskSolutions(Question):
    with_genomes: bool
