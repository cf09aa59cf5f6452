"""A program that shows one selection and no lanes: `explain`, and `thin --view`."""

from collections.abc import Callable
from typing import Generic, TypeVar

from textual.screen import Screen

from tui.apps.base import BaseApp
from tui.playback.scene import Scene
from tui.screens.selection.base import SelectionScreen
from tui.terminal.link import Link
from tui.text.glossary import WORDS, Topics

Shown = TypeVar("Shown", bound=SelectionScreen)
_WORDS = ("Dominated", "Rank", "Crowding distance (CD)", "Stale and true distance")
_MEASURES = (
    "The gap is the longest step between neighbouring non-dominated points, with both objectives "
    "scaled to a range of 1. HV is the hypervolume; larger is better."
)


class SelectionApp(BaseApp, Generic[Shown]):
    def __init__(self, make_screen: Callable[[], Shown], link: Link) -> None:
        super().__init__(link)
        self._make_screen = make_screen

    def get_default_screen(self) -> Screen[None]:
        # A screen can only be made once the app runs.
        self.view = self._make_screen()
        return self.view

    def held_scene(self) -> Scene | None:
        self.view.set_playing(False)
        return self.view.scene_over(Scene())

    def topics(self) -> Topics:
        topics = {"This view": SelectionScreen.HELP, "Gap and HV": _MEASURES}
        return topics | {word: WORDS[word] for word in _WORDS}
