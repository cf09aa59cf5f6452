"""What a host's screen shows. Followers draw it at their own window's size."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sim.comparison.lineup import Lineup
from sim.selection.by_hand import NamedPool
from tui.demo.overlays import Overlay
from tui.demo.poll import Poll
from tui.playback.commands import ScenarioSelection
from tui.playback.scene import Look
from tui.text.caption import Caption
from tui.widgets.selection.showing import Place

if TYPE_CHECKING:
    from sim.comparison.comparison import Bookmark
    from sim.comparison.traces import LaneSelection


class HostMoment(NamedTuple):
    lanes: Lineup
    time: int
    stride: int
    tracked: str | None


@dataclass(frozen=True)
class Selection:
    identity: Hashable
    source: "LaneSelection | ScenarioSelection | NamedPool" = field(compare=False)
    place: Place


@dataclass(frozen=True)
class HostScene:
    """All that a follower shows. Being pickled, it must only travel to the host's processes."""

    moment: HostMoment
    bookmark: "Bookmark" = field(compare=False)
    look: Look
    # What the host has typed into the settings, and not yet applied.
    drafts: dict[str, str]
    selection: Selection | None
    overlay: Overlay | None
    tour: Caption | None
    poll: Poll | None
