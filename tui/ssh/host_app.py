"""The app of a host whom the guests follow."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from weakref import WeakKeyDictionary

from textual.message import Message

from sim.reports.wording import count_of
from tui.apps.base import while_running
from tui.apps.simulator import LabApp
from tui.playback.launch import Launch
from tui.screens.actions import Action, Groups, bindings_of
from tui.screens.dialog import Chooser, Dialog
from tui.ssh.overlays import overlay_of
from tui.ssh.scene import HostMoment, HostScene, Selection
from tui.terminal.link import Link

PUBLISHING_SECONDS = 0.1


@dataclass
class GuestsChanged(Message):
    count: int


class HostApp(LabApp):
    ACTIONS = {"Hosting": [Action("j", "invitation", "Show how guests join", also="invite")]}
    BINDINGS = bindings_of(ACTIONS)

    def __init__(
        self, launch: Launch, link: Link, invitation: str, publish: Callable[[bytes], None]
    ) -> None:
        super().__init__(launch, link)
        self._invitation = invitation
        self._publish = publish
        self._published: HostScene | None = None
        self._numbers: WeakKeyDictionary[object, int] = WeakKeyDictionary()
        self._counter = count()
        self._guests = 0

    def on_mount(self) -> None:
        self.post_message(GuestsChanged(0))
        self.set_interval(PUBLISHING_SECONDS, self._publish_changes)
        join_line, _, _ = self._invitation.partition("\n")
        self.notify(f"{join_line}\nPress j for more.", markup=False)

    @while_running(GuestsChanged)
    def _show_guests(self, event: GuestsChanged) -> None:
        self._guests = event.count
        self.main.status.note = f"{count_of(event.count, 'guest')}, j invites"
        self.main.status.redraw()

    def action_invitation(self) -> None:
        self.push_screen(Dialog("Joining this demo", self._invitation))

    async def action_quit(self) -> None:
        if (
            not self._guests
            or self.changes.is_work_expensive
            or self.screen is self._asking_to_quit
        ):
            await super().action_quit()
            return

        def decide(choice: str | None) -> None:
            if choice == "yes":
                self.exit()

        self._asking_to_quit = Chooser(
            f"That ends the visit of {count_of(self._guests, 'guest')}",
            {"no": "Go on with the demo", "yes": "End it for everybody; so does q once more"},
        )
        self.push_screen(self._asking_to_quit, decide)

    def action_suspend_process(self) -> None:
        self.notify("That would freeze your guests. Press q to end the demo.")

    def _publish_changes(self) -> None:
        scene = self._scene()
        if scene and scene != self._published:
            self._published = scene
            self._publish(pickle.dumps(scene))

    def _scene(self) -> HostScene | None:
        """Describe what the screen shows, unless that is just changing."""
        frame = self.frame
        top = self.screen
        if not (frame and frame.bookmark and top.is_mounted and self.is_running):
            return None
        pool = self.inspector.screen
        number = self._numbers.setdefault(top, next(self._counter))
        return HostScene(
            moment=HostMoment(frame.lineup, frame.time, frame.columns.stride, frame.tracked),
            bookmark=frame.bookmark,
            look=self.main.look(),
            selection=Selection(pool.identity, pool.source, pool.place) if pool else None,
            overlay=overlay_of(top, number),
            tour=self.tour_text(),
        )

    def own_actions(self) -> Groups:
        return self.ACTIONS | super().own_actions()
