"""The app of a host whom the guests follow."""

from collections.abc import Callable
from dataclasses import dataclass

from textual.binding import Binding
from textual.message import Message

from tui.apps.base import while_running
from tui.apps.simulator import LabApp
from tui.playback.launch import Launch
from tui.screens.dialog import Dialog
from tui.screens.help import KeyGroups, Topics
from tui.ssh.scene import Scene, Selection
from tui.terminal.link import Link
from tui.text.wording import count_of


@dataclass
class GuestsChanged(Message):
    count: int


class HostApp(LabApp):
    BINDINGS = [Binding("j", "invitation", "Show how guests join", show=False)]

    def __init__(
        self, launch: Launch, link: Link, invitation: str, publish: Callable[[bytes], None]
    ) -> None:
        super().__init__(launch, link)
        self._invitation, self._publish = invitation, publish
        self._published: Scene | None = None

    def on_mount(self) -> None:
        self.post_message(GuestsChanged(0))
        self.notify(self._invitation.partition("\n")[0] + "\nPress j for more.", markup=False)

    @while_running(GuestsChanged)
    def _show_guests(self, event: GuestsChanged) -> None:
        self.main.status.note = f"{count_of(event.count, 'guest')}, j invites"
        self.main.status.redraw()

    def action_invitation(self) -> None:
        self.push_screen(Dialog("Joining this demo", self._invitation))

    def scene_changed(self) -> None:
        super().scene_changed()
        frame, screen = self.frame, self.selection_screen
        # Followers would only chase the waypoints of a seek.
        if frame is None or frame.progress:
            return
        selection = Selection(screen.question, bool(screen.gap), screen.number) if screen else None
        place = frame.lineup, frame.time, frame.columns.stride
        scene = Scene(*place, self.main.view, selection, self.tour_text())
        if scene != self._published:
            self._published = scene
            self._publish(scene.to_line())

    def help_contents(self) -> tuple[Topics, KeyGroups]:
        topics, keys = super().help_contents()
        return topics, {"Hosting": HostApp.BINDINGS, **keys}
