"""Where the guided tour stands, and what it says there."""

from typing import NamedTuple

from sim.comparison.lineup import Lineup
from sim.comparison.presets import PRESETS
from tui.apps.tour_stops import STOPS, Stop
from tui.playback import commands
from tui.playback.frames import Frame
from tui.screens.pools import LaneSelectionScreen, ScenarioScreen
from tui.text.primer import PAGES, TourText

WAITING_NOTE = "Compiling the engine for this machine, which happens only once …"
PAGE_SECONDS = 8


class WayBack(NamedTuple):
    """Where the user was when the tour began."""

    lanes: Lineup
    time: int
    is_playing: bool
    view: str


class Tour:
    """While the engine compiles there is one of the opening pages alone, turned by a timer."""

    def __init__(self, seed: int, way_back: WayBack | None) -> None:
        only_pages = way_back is None
        self.way_back = way_back
        self.only_pages = only_pages
        self._seed = seed
        self.length = len(PAGES) + (0 if only_pages else len(STOPS))
        self.index = 0
        self.is_led_by_user = not only_pages
        self._was_heeded = False

    @property
    def stop(self) -> Stop | None:
        """None on the opening pages."""
        return STOPS[self.index - len(PAGES)] if self.index >= len(PAGES) else None

    def go_to(self, index: int) -> None:
        self.index = max(index, 0)
        self._was_heeded = False

    def notice(self, command: commands.Command | None) -> None:
        self._was_heeded |= self.stop is not None and command == self.stop.awaits

    def scene(self, stop: Stop) -> list[commands.Command]:
        start = [commands.Load(PRESETS[stop.preset].lineup(self._seed)), commands.PauseAt(0)]
        skip = [commands.GoToSettled()] * stop.after_extremes
        return [*start, *skip, *[commands.AskBudget(stop.lane)] * bool(stop.of_budget)]

    def text(self, frame: Frame | None, screen: object, is_compiling: bool) -> TourText:
        stop = self.stop
        is_last = self.index == self.length - 1
        keys = (
            ("enter", "finish" if is_last else "next", "enter"),
            *[("backspace", "back", "backspace")] * (self.index > 0),
            ("esc", "leave", "escape"),
        )
        if stop is None:
            page = PAGES[self.index]._replace(invitation=WAITING_NOTE * is_compiling)
        else:
            said = (
                f"✓ {stop.response} Enter goes on." if self._was_heeded else f"▶ {stop.invitation}"
            )
            page = self._text_of(stop, frame, screen)._replace(
                invitation=WAITING_NOTE if is_compiling else said
            )
        name = "While you wait" if self.only_pages else "Tour"
        return page._replace(
            title=f"{name} {self.index + 1}/{self.length}: {page.title}", keys=keys
        )

    def _text_of(self, stop: Stop, frame: Frame | None, screen: object) -> TourText:
        if stop.of_pool and isinstance(screen, ScenarioScreen):
            return TourText(stop.title, stop.of_pool(screen))
        if stop.of_budget and isinstance(screen, LaneSelectionScreen) and screen.budget:
            return TourText(stop.title, stop.of_budget(screen.budget))
        if stop.of_lanes and frame:
            is_set = frame.lineup == PRESETS[stop.preset].lineup(frame.settings.seed)
            is_spreading = any(lane.measures.is_spreading for lane in frame.lanes)
            if is_set and not (is_spreading and stop.after_extremes):
                pointer = stop.points_at and (stop.lane, stop.points_at(frame))
                return TourText(stop.title, stop.of_lanes(frame), points_at=pointer)
        return TourText(
            stop.title, "This stop's scene is not on the screen. Enter goes to the next."
        )
