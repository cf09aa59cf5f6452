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
from tui.demo.ballot_box import BallotBox
from tui.demo.invitation import Invitation
from tui.demo.invitation_box import InvitationBox
from tui.demo.overlays import overlay_of
from tui.demo.polling import Polling
from tui.demo.scene import HostMoment, HostScene, Selection
from tui.playback.launch import Launch
from tui.screens.actions import Action, Groups, bindings_of
from tui.screens.dialog import Chooser
from tui.terminal.link import Link
from tui.text.caption import Count
from tui.widgets.key_bar import Hint

PUBLISHING_SECONDS = 0.1


@dataclass
class GuestsChanged(Message):
    count: int


class HostApp(LabApp):
    ACTIONS = {
        "Hosting": [
            Action("j", "invitation", "Show how guests join", also="invite link QR"),
            Action("T", "tally", "Show how the class has answered so far", also="tally votes poll"),
        ]
    }
    BINDINGS = bindings_of(ACTIONS)

    def __init__(
        self,
        launch: Launch,
        link: Link,
        invitation: Invitation,
        publish: Callable[[bytes], None],
        box: BallotBox,
    ) -> None:
        super().__init__(launch, link)
        self._invitation = invitation
        self._publish = publish
        self._published: HostScene | None = None
        self._numbers: WeakKeyDictionary[object, int] = WeakKeyDictionary()
        self._counter = count()
        self._guests = 0
        self._polling = Polling(box)

    def on_mount(self) -> None:
        self.post_message(GuestsChanged(0))
        self.set_interval(PUBLISHING_SECONDS, self._publish_changes)
        self.notify(f"{self._invitation.lines[-1]}\nPress j for more.", markup=False)

    @while_running(GuestsChanged)
    def _show_guests(self, event: GuestsChanged) -> None:
        self._guests = event.count
        self.main.status.note = f"{count_of(event.count, 'guest')}, j invites"
        self.main.status.redraw()
        if isinstance(self.screen, InvitationBox):
            self.screen.show_guests(event.count)

    def action_invitation(self) -> None:
        self.clear_notifications()
        box = InvitationBox(self._invitation, self.link.ascii_only)
        box.show_guests(self._guests)
        self.push_screen(box)

    def action_tally(self) -> None:
        poll = self._polling.poll
        if poll and poll.answered:
            self._polling.toggle_tally()
        else:
            self.notify("Nobody has answered yet." if poll else "No question is open to the class.")

    def class_count(self) -> Count | None:
        poll = self._polling.poll
        if not (poll and (poll.guests or poll.answered)):
            return None
        return poll.count()

    def own_hints(self) -> list[Hint]:
        poll = self._polling.poll
        if not (poll and poll.is_open and poll.guests):
            return super().own_hints()
        return [Hint("enter", "enter", "show the answer", rank=0), Hint("T", "T", "tally", rank=0)]

    def _follow_poll(self) -> None:
        before = self._polling.poll
        screen = self.inspector.screen
        if not self.director.is_busy:
            screen = screen if screen and screen.is_mounted else None
            self._polling.follow(self.tour.state, screen)
        if self._polling.poll != before:
            self.scene_changed()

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
        if self.is_running:
            self._follow_poll()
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
            drafts=dict(self.main.settings.drafts),
            selection=Selection(pool.identity, pool.source, pool.place) if pool else None,
            overlay=None if top is self._asking_to_quit else overlay_of(top, number),
            tour=self.tour_text(),
            poll=self._polling.poll,
        )

    def own_actions(self) -> Groups:
        return self.ACTIONS | super().own_actions()
