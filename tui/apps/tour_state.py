"""Where the guided tour stands, and what it says there."""

from typing import NamedTuple

from sim.comparison.lineup import Lineup
from tui.apps.tour_stops import STOPS, Stop
from tui.playback import commands
from tui.playback.frames import Frame
from tui.screens.lane_selection import LaneSelectionScreen
from tui.screens.scenario import ScenarioScreen
from tui.text.primer import PAGES, TourKey, TourText

WAITING_NOTE = "Compiling the engine for this machine, which happens only once …"


class WayBack(NamedTuple):
    """Where the user was when the tour began."""

    lanes: Lineup
    time: int
    is_playing: bool
    view: str


class TourState:
    """Without a way back it has the opening pages alone, which a timer turns during compiling."""

    def __init__(self, seed: int, way_back: WayBack | None) -> None:
        self.seed = seed
        self.way_back = way_back
        self.length = len(PAGES) + len(STOPS) if way_back else len(PAGES)
        self.index = 0
        self.is_led_by_user = way_back is not None
        self._was_heeded = False

    @property
    def stop(self) -> Stop | None:
        """None on the opening pages."""
        return STOPS[self.index - len(PAGES)] if self.index >= len(PAGES) else None

    def go_to(self, index: int) -> None:
        self.index = max(index, 0)
        self._was_heeded = False

    def notice(self, command: commands.Command) -> None:
        if self.stop and command == self.stop.awaits:
            self._was_heeded = True

    def text(self, frame: Frame | None, screen: object, is_compiling: bool) -> TourText:
        page = self._text_of(self.stop, frame, screen) if self.stop else PAGES[self.index]
        name = "Tour" if self.way_back else "While you wait"
        return page._replace(
            title=f"{name} {self.index + 1}/{self.length}: {page.title}",
            invitation=WAITING_NOTE if is_compiling else self._invitation(),
            keys=self._keys(),
        )

    def _invitation(self) -> str:
        if self.stop is None:
            return ""
        if self._was_heeded:
            return f"✓ {self.stop.response} Enter goes on."
        return f"▶ {self.stop.invitation}"

    def _keys(self) -> tuple[TourKey, ...]:
        is_last = self.index == self.length - 1
        keys = [TourKey("enter", "finish" if is_last else "next", "enter")]
        if self.index > 0:
            keys.append(TourKey("backspace", "back", "backspace"))
        keys.append(TourKey("esc", "leave", "escape"))
        return tuple(keys)

    def _text_of(self, stop: Stop, frame: Frame | None, screen: object) -> TourText:
        if stop.of_pool and isinstance(screen, ScenarioScreen):
            return TourText(stop.title, stop.of_pool(screen))
        if stop.of_budget and isinstance(screen, LaneSelectionScreen) and screen.budget:
            return TourText(stop.title, stop.of_budget(screen.budget))
        if stop.of_lanes and frame and stop.is_shown_by(frame):
            pointer = (stop.lane, stop.points_at(frame)) if stop.points_at else None
            return TourText(stop.title, stop.of_lanes(frame), points_at=pointer)
        return TourText(
            stop.title, "This stop's scene is not on the screen. Enter goes to the next."
        )
