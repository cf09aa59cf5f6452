"""The app of a guest who watches the host."""

from collections.abc import Iterable
from dataclasses import dataclass
from threading import Thread
from typing import BinaryIO

from textual import on
from textual.binding import Binding, BindingType
from textual.message import Message

from tui.apps.simulator import LabApp
from tui.playback.commands import AskSelection, Command, Follow, Load
from tui.playback.frames import TourText
from tui.playback.launch import Launch
from tui.screens.selection import SelectionScreen
from tui.ssh.scene import Scene
from tui.terminal.link import Link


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

    @on(SceneArrived)
    def _note_scene(self, event: SceneArrived) -> None:
        self._scene = event.scene
        self._copy_host()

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

    @on(SelectionScreen.Stepped)
    def _note_step(self, event: SelectionScreen.Stepped) -> None:
        if event.by_user:
            self._set_following(False)
        self._copy_removals()

    def tour_text(self) -> TourText | None:
        if self._following and self._scene and self._scene.tour:
            return self._scene.tour._replace(invitation="", keys="the host leads")
        return super().tour_text()

    def _copy_host(self) -> None:
        scene = self._scene
        if scene is None or not self._following:
            return

        self._copying_host = True
        if (scene.settings, scene.variants) != (self.settings, self.variants):
            self.steer(Load(scene.settings, scene.variants))
        self.steer(Follow(scene.time, scene.stride))
        view = scene.view and (scene.view, scene.settings, scene.time)
        if view != self._view_asked:
            self._view_asked = view
            if scene.view is None:
                self.action_close_selection()
            elif scene.view.scenario_bits:
                self.action_scenario(*scene.view)
            else:
                self.steer(AskSelection(scene.view.name))
        self._copying_host = False
        self._copy_removals()
        self.scene_changed()

    def _copy_removals(self) -> None:
        scene, screen = self._scene, self.selection_screen
        if (
            self._following
            and scene
            and screen
            and screen.number != min(scene.removals, screen.total)
        ):
            screen.go_to(scene.removals)

    def help_contents(self) -> tuple[dict[str, str], dict[str, Iterable[BindingType]]]:
        topics, keys = super().help_contents()
        return topics, {"Following": FollowerApp.BINDINGS, **keys}
