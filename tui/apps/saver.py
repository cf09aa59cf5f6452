"""The menu of what can be saved, and saving it without holding the app up."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol, TextIO

from textual.app import App

from sim.files import write_new_file
from sim.reports.wording import plain
from tui.apps.recorder import Recording, latest_stretch
from tui.playback.scene import Scene
from tui.recording.capture import cells_of
from tui.recording.cell import Cell
from tui.screens.dialog import Chooser
from tui.terminal.link import Link

Writer = Callable[[TextIO], object]
# By their titles in the menu.
Offers = dict[str, Callable[[], object]]


class Sharer(Protocol):
    """What is needed of an app."""

    link: Link

    def may_write_files(self) -> bool: ...

    def held_scene(self) -> Scene | None: ...


class Saver:
    """It saves what any screen has: its picture, and its recording."""

    def __init__(self, app: App[None], sharer: Sharer) -> None:
        self._app = app
        self._sharer = sharer

    def save_screen(self) -> None:
        if self._may_save():
            self._save_svg(self._app.export_screenshot())

    def open_menu(self) -> None:
        if not self._may_save():
            return
        scene = self._sharer.held_scene()
        offers = self._offers_of_results()
        if recording := scene and latest_stretch(scene):
            offers[recording.title] = partial(self._record, recording)
        cells = cells_of(self._app.screen, self._sharer.link.ascii_only)
        offers["The screen (PNG)"] = partial(self._save_png, cells)
        offers["The screen (SVG)"] = partial(self._save_svg, self._app.export_screenshot())

        def save_chosen(title: str | None) -> None:
            if title:
                offers[title]()

        menu = Chooser("Save in the current directory", {title: title for title in offers})
        self._app.push_screen(menu, save_chosen)

    def _offers_of_results(self) -> Offers:
        return {}

    def _stem(self, name: str) -> str:
        """Return the start of a file's name. Without a name, it is that of the screen."""
        return f"nsga-lab-{name or 'selection'}"

    def _may_save(self) -> bool:
        if self._sharer.may_write_files():
            return True
        self._app.notify("A guest cannot save files. Press l for a command that opens this moment.")
        return False

    def _record(self, recording: Recording) -> None:
        app = self._app
        theme = "dark" if app.current_theme.dark else "light"
        app.notify("Recording. That takes some seconds, and you can go on meanwhile.")
        make = partial(
            recording.make, self._stem(""), app.size, theme, self._sharer.link.ascii_only
        )
        self._keep("the recording", make)

    def _save_png(self, cells: list[list[Cell]]) -> None:
        def write(file: TextIO) -> None:
            from tui.recording.film import Film

            film = Film()
            film.add(cells)
            film.write_png(file.buffer)

        self._save("the screen", "", ".png", write)

    def _save_svg(self, picture: str) -> None:
        self._save("the screen", "", ".svg", lambda file: file.write(picture))

    def _save(self, what: str, name: str, suffix: str, write: Writer) -> None:
        self._keep(what, partial(write_new_file, self._stem(name), suffix, write))

    def _keep(self, what: str, make_file: Callable[[], Path]) -> None:
        def save() -> None:
            try:
                path = make_file()
            except Exception as error:
                # Even a bug in a figure's drawing must not end the app, and lose the run.
                reason = plain(getattr(error, "strerror", None) or str(error))
                self._app.notify(f"Could not save {what}: {reason}", severity="error", markup=False)
            else:
                self._app.notify(f"Saved {what} as {path}", markup=False)

        self._app.run_worker(save, thread=True)
