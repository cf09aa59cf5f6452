"""All that can be asked of the player, as plain values. Times count offspring, as in `Run`."""

from dataclasses import dataclass

from sim.selection.scenarios import Scenario
from sim.settings import Settings


class Command:
    pass


@dataclass(frozen=True)
class Load(Command):
    """Start anew, or return to the same moment if only the lanes differ."""

    settings: Settings
    variants: tuple[str, ...]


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
    time: int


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
class GoToExtremes(Command):
    pass


@dataclass(frozen=True)
class Follow(Command):
    """Stand where a host stands, with as many generations to a column."""

    time: int
    stride: int


@dataclass(frozen=True)
class Fit(Command):
    """How much of the past the screen has room for."""

    columns: int


@dataclass(frozen=True)
class Cancel(Command):
    pass


class Question(Command):
    """Answered after the moves before it, with progress. A later move or `Cancel` drops it."""

    label = "Reading"


@dataclass(frozen=True)
class AskSelection(Question):
    """A lane's latest selection, after moving on by `later` of its selections."""

    label = "Replaying"
    variant: str
    later: int = 0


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
    variant: str
    row: int


@dataclass(frozen=True)
class AskHistory(Question):
    pass
