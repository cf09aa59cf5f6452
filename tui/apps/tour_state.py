"""Where the guided tour stands, and what it says there."""

from typing import NamedTuple

from sim.comparison.lineup import Lineup
from tui.apps.tour_pages import PAGES, Page
from tui.apps.tour_stops import STOPS, Stop
from tui.playback import commands
from tui.playback.frames import Frame
from tui.screens.selection.base import SelectionScreen
from tui.screens.selection.of_lane import LaneSelectionScreen
from tui.screens.selection.of_scenario import ScenarioScreen
from tui.text.caption import Caption, prose

WAITING_NOTE = "Compiling the engine for this machine, which happens only once …"
ON_ITS_WAY = "Please wait a moment. This stop begins as soon as its scene is ready."
LEFT_BEHIND = "You have left this stop's scene. Enter goes on, and Backspace goes back."
TOUR_TITLES = tuple(each.title for each in (*PAGES, *STOPS))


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
        self.length = len(TOUR_TITLES) if way_back else len(PAGES)
        self.index = 0
        # Within an opening page.
        self.step = 0
        self.is_led_by_user = way_back is not None
        # From the moment when a stop's scene is asked for, until it is on the screen.
        self.is_setting_scene = False
        self._was_heeded = False

    @property
    def stop(self) -> Stop | None:
        """None on the opening pages."""
        return STOPS[self.index - len(PAGES)] if self.index >= len(PAGES) else None

    @property
    def page(self) -> Page | None:
        return PAGES[self.index] if self.index < len(PAGES) else None

    @property
    def steps(self) -> int:
        return len(self.page.steps) if self.page else 1

    def go_to(self, index: int) -> None:
        self.index = max(index, 0)
        self.step = 0
        self.is_setting_scene = False
        self._was_heeded = False

    def take_step(self, direction: int) -> bool:
        """Return whether the page has another step in that direction."""
        has_step = 0 <= self.step + direction < self.steps
        if has_step:
            self.step += direction
        return has_step

    def follow(self, screen: SelectionScreen | None) -> None:
        """Go to the page's step that the user has stepped to, if it has one there."""
        if self.page and screen and screen.source is self.page.pool:
            moments = [step.place.moment for step in self.page.steps]
            if screen.moment in moments:
                self.step = moments.index(screen.moment)

    def notice(self, command: commands.Command) -> None:
        if self.stop and command == self.stop.awaits:
            self._was_heeded = True

    def text(
        self, frame: Frame | None, screen: SelectionScreen | None, is_compiling: bool
    ) -> Caption:
        if self.stop is None:
            page = self._caption_of(PAGES[self.index], screen)
        elif shown := _text_of(self.stop, frame, screen):
            self.is_setting_scene = False
            page = shown._replace(invitation=self._invitation(self.stop))
        else:
            page = Caption(
                self.stop.title, prose(ON_ITS_WAY if self.is_setting_scene else LEFT_BEHIND)
            )
        name = "Tour" if self.way_back else "While you wait"
        title = f"{name} {self.index + 1}/{self.length}: {page.title}"
        if self.steps > 1:
            title += f", step {self.step + 1} of {self.steps}"
        invitation = WAITING_NOTE if is_compiling else page.invitation
        return page._replace(title=title, invitation=invitation, labels=self._labels())

    def _caption_of(self, page: Page, screen: SelectionScreen | None) -> Caption:
        if screen is None or screen.source is not page.pool:
            return Caption(page.title, prose(LEFT_BEHIND))
        step = page.steps[self.step]
        is_there = bool(step.text) and screen.moment == step.place.moment
        return Caption(page.title, prose(step.text) if is_there else ())

    def _invitation(self, stop: Stop) -> str:
        if self._was_heeded:
            return f"✓ {stop.response} Enter goes on."
        return f"▶ {stop.invitation}"

    def _labels(self) -> dict[str, str]:
        is_last = self.index == self.length - 1
        return {
            "tour_move(1)": "finish" if is_last else "next",
            "tour_move(-1)": "back" if self.index > 0 else "",
            "tour_leave": "leave",
        }


def _text_of(stop: Stop, frame: Frame | None, screen: object) -> Caption | None:
    """Return None unless the stop's scene is on the screen."""
    if stop.of_pool and isinstance(screen, ScenarioScreen):
        return Caption(stop.title, prose(stop.of_pool(screen)))
    if stop.of_budget and isinstance(screen, LaneSelectionScreen) and screen.budget:
        return Caption(stop.title, prose(stop.of_budget(screen.budget)))
    if stop.of_lanes and frame and stop.is_shown_by(frame):
        pointer = (stop.lane, stop.points_at(frame)) if stop.points_at else None
        return Caption(stop.title, prose(stop.of_lanes(frame)), points_at=pointer)
    return None
