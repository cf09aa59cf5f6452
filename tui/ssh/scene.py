"""What a host's screen shows. Followers draw it at their own window's size."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sim.comparison.lineup import Lineup
from sim.selection.by_hand import NamedPool
from tui.playback.commands import ScenarioSelection
from tui.ssh.overlays import Overlay
from tui.text.caption import Caption
from tui.widgets.selection.showing import Place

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
    identity: Hashable
    source: "LaneSelection | ScenarioSelection | NamedPool" = field(compare=False)
    place: Place


@dataclass(frozen=True)
class Scene:
    """All that a follower shows. Being pickled, it must only travel to the host's processes."""

    moment: Moment
    bookmark: "Bookmark" = field(compare=False)
    arrangement: Arrangement
    selection: Selection | None
    overlay: Overlay | None
    tour: Caption | None
