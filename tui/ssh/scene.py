"""What a host's screen shows. Followers draw it at their own window's size."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sim.comparison.lineup import Lineup
from tui.playback.commands import Command, ScenarioSelection
from tui.screens.pools import Place
from tui.ssh.overlays import Overlay
from tui.text.primer import TourText

if TYPE_CHECKING:
    from sim.comparison.comparison import Bookmark
    from sim.comparison.traces import LaneSelection


class Moment(NamedTuple):
    lanes: Lineup
    time: int
    stride: int
    tracked: str | None


class Arrangement(NamedTuple):
    view: str
    chosen_lane: int
    has_details: bool
    pair: tuple[int, int]


@dataclass(frozen=True)
class Selection:
    # It tells selections apart.
    question: Command
    answer: "LaneSelection | ScenarioSelection" = field(compare=False)
    place: Place


@dataclass(frozen=True)
class Scene:
    """All that a follower shows. Being pickled, it must only travel to the host's processes."""

    moment: Moment
    bookmark: "Bookmark" = field(compare=False)
    arrangement: Arrangement
    selection: Selection | None
    overlay: Overlay | None
    tour: TourText | None
