"""Saving exports from the running app, without holding it up."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TextIO

from tui.text import exports
from tui.text.wording import plain

if TYPE_CHECKING:
    from tui.apps.simulator import LabApp
    from tui.playback.player import Player


class Saver:
    def __init__(self, app: "LabApp") -> None:
        self._app = app

    def save_history(self) -> None:
        def copy(player: "Player") -> None:
            comparison, history = player.comparison, player.comparison.history
            lanes = [run.settings for run in comparison.runs.values()]
            table = exports.HistoryTable(
                lanes, history.first, history.read(history.first, history.last)
            )
            what = f"generations {history.first:,} to {history.last:,}"
            self._app.call_later(self._save, what, ".csv", table.write_csv)

        self._app.backend.send(copy)

    def save_screen(self) -> None:
        picture = self._app.export_screenshot()
        self._save("the screen", ".svg", lambda file: file.write(picture))

    def _save(self, what: str, suffix: str, write: Callable[[TextIO], object]) -> None:
        if not self._app.launch.allowance.may_write_files:
            self._app.notify(
                "A guest cannot save files. Press l for a command that opens this moment."
            )
            return
        generation = self._app.frame.generation if self._app.frame else 0
        stem = f"nsga-lab-seed{self._app.settings.seed}-gen{generation}"

        def save() -> None:
            try:
                path = exports.write_new_file(stem, suffix, write)
            except OSError as error:
                reason = plain(error.strerror or str(error))
                self._app.notify(f"Could not save {what}: {reason}", severity="error", markup=False)
            else:
                self._app.notify(f"Saved {what} as {path}", markup=False)

        self._app.run_worker(save, thread=True)
