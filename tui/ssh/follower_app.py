"""The app of a guest who watches the host."""

from dataclasses import dataclass
from threading import Thread
from typing import BinaryIO

from textual.binding import Binding
from textual.message import Message

from tui.apps.base import while_running
from tui.apps.simulator import LabApp
from tui.playback.commands import Command, Follow, Load
from tui.playback.launch import Launch
from tui.screens.help import KeyGroups, Topics
from tui.ssh.scene import Scene
from tui.terminal.link import Link
from tui.text.primer import TourText


@dataclass
class SceneArrived(Message):
    scene: Scene


class FollowerApp(LabApp):
    """Anything that steers the simulation breaks away from the host, as f does."""

    BINDINGS = [Binding("f", "follow", "Break away from the host, or follow again", show=False)]

    def __init__(self, launch: Launch, link: Link, scenes: BinaryIO) -> None:
        super().__init__(launch, link)
        self._scenes = scenes
        self._scene: Scene | None = None
        self._view_asked: object = None
        self._following = self._copying_host = False

    def on_mount(self) -> None:
        self._set_following(True)
        Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        for line in self._scenes:
            self.post_message(SceneArrived(Scene.from_line(line)))

    @while_running(SceneArrived)
    def _note_scene(self, event: SceneArrived) -> None:
        before, self._scene = self._scene, event.scene
        self._copy_host(before)

    def action_follow(self) -> None:
        self._set_following(not self._following)
        self._copy_host()

    def _set_following(self, following: bool) -> None:
        if following != self._following:
            self._following, self._view_asked = following, "nothing yet"
            self.tour = None if following else self.tour
            self.main.status.state = "● following the host" if following else None
            self.main.status.note = "f explores" if following else "f follows"
            self.main.status.redraw()
            self.scene_changed()

    def steer(self, command: Command, urgent: bool = True) -> None:
        if not self._copying_host:
            self._set_following(False)
        super().steer(command, urgent=not self._copying_host)

    def action_close_selection(self) -> None:
        if not self._copying_host:
            self._set_following(False)
        super().action_close_selection()

    def note_wish(self, command: Command) -> None:
        self._set_following(False)
        super().note_wish(command)

    def scene_changed(self) -> None:
        super().scene_changed()
        wanted = self._scene.selection if self._following and self._scene else None
        screen = self.selection_screen
        if wanted and screen and screen.is_mounted and screen.question == wanted.question:
            screen.stand_at(wanted.removals, wanted.only_gap)

    def tour_text(self) -> TourText | None:
        if self._following and self._scene and self._scene.tour:
            return self._scene.tour._replace(invitation="The host leads this tour.", keys=())
        return super().tour_text()

    def _copy_host(self, before: Scene | None = None) -> None:
        scene = self._scene
        if scene is None or not self._following:
            return
        self._copying_host = True
        if scene.lanes != self.lanes:
            self.steer(Load(scene.lanes))
        if before is None or scene.view != before.view:
            self.main.action_view(scene.view)
        self.steer(Follow(scene.time, scene.stride))
        # A move drops a question that is still open, so it is asked again.
        asked = scene.selection and (scene.selection.question, scene.lanes, scene.time)
        if asked != self._view_asked:
            self._view_asked = asked
            self.steer(
                scene.selection.question
            ) if scene.selection else self.action_close_selection()
        self._copying_host = False
        self.scene_changed()

    def help_contents(self) -> tuple[Topics, KeyGroups]:
        topics, keys = super().help_contents()
        return topics, {"Following": FollowerApp.BINDINGS, **keys}
