"""Taking the scene on the screen elsewhere: as a command, or into a lesson."""

import os
from pathlib import Path

from textual.app import App

from sim.reports.wording import plain
from tui.options.commands import command_of
from tui.playback.scene import Scene
from tui.screens.dialog import Dialog
from tui.screens.new_scene import Draft, NewSceneBox

NO_COMMAND = "No command opens these points again, because they come from no file and no seed."


class Sharing:
    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._draft = Draft("", "", "lesson.md")
        # It holds what was typed and not added.
        self._box: NewSceneBox | None = None

    def show_command(self, scene: Scene | None) -> None:
        if scene is None:
            self._app.notify(NO_COMMAND)
            return
        command = command_of(scene)
        self._app.copy_to_clipboard(command)
        text = f"{plain(command)}\n\nIt was sent to the clipboard, if your terminal allows that."
        self._app.push_screen(Dialog("This command opens this moment", text))

    def add_to_lesson(self, scene: Scene | None) -> None:
        from tui.lessons.adding import add_scene

        if scene is None:
            self._app.notify(NO_COMMAND)
            return

        def save(draft: Draft) -> None:
            path = Path(os.path.expanduser(plain(draft.file)))  # noqa: PTH111 (Path's raises for ~name)
            number = add_scene(path, scene, draft.title, draft.caption)
            self._app.notify(f"This is now scene {number} of {path}", markup=False)
            self._draft = Draft("", "", draft.file)
            self._box = None

        draft = self._box.draft if self._box else self._draft
        self._box = NewSceneBox(command_of(scene), draft, save)
        self._app.push_screen(self._box)
