"""The app of a guest who watches the host."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from textual.message import Message
from textual.screen import Screen

from tui.apps.asking import Asking
from tui.apps.base import while_running
from tui.apps.simulator import LabApp
from tui.demo.line import WANTS_SCENE, Report
from tui.demo.overlays import Overlay, bring_up_to_date
from tui.demo.poll import Poll
from tui.demo.scene import HostScene, Selection
from tui.playback.commands import Command, Follow, Load
from tui.playback.launch import Launch
from tui.screens.actions import Action, Groups, bindings_of
from tui.screens.base import FullScreen
from tui.screens.seeds import SeedsScreen
from tui.terminal.link import Link
from tui.text.caption import Caption, Count
from tui.widgets.key_bar import Hint

SCENE_SECONDS = 0.02
CHOOSE_YOURS = "▶ Answer with a digit, a click or a tap. Nobody sees who said what."
MARK_YOURS = "▶ Mark all that are right, with digits, clicks or taps."
_FOLLOWING_LABELS = {"go_on": ""}
HOST_LEADS = "The host leads. Press f to explore by yourself."


@dataclass
class SceneArrived(Message):
    scene: HostScene


class FollowerApp(LabApp):
    """Anything that steers the simulation breaks away from the host, as f does."""

    ACTIONS = {"Following": [Action("f", "follow", "Break away from the host, or follow again")]}
    BINDINGS = bindings_of(ACTIONS)

    def __init__(
        self, launch: Launch, link: Link, report: Callable[[Report], object], explores: bool = False
    ) -> None:
        """One who `explores` breaks away as soon as they stand where the host does."""
        super().__init__(launch, link)
        self._report = report
        self._explores = explores
        # The guest's own answer, and the number of the poll that it is to.
        self._asking: Asking | None = None
        self._poll_number = 0
        self._scene: HostScene | None = None
        self._overlay: Screen[Any] | None = None
        self._following = False
        self._copying_host = False

    def _ask_for_scene(self) -> None:
        if self._following:
            self._report(WANTS_SCENE)

    @property
    def is_with_host(self) -> bool:
        return bool(self._scene and self.frame and self.frame.lineup == self._scene.moment.lanes)

    def on_mount(self) -> None:
        self._set_following(True)
        self.call_after_refresh(self._ask_for_scene)

    @while_running(SceneArrived)
    async def _note_scene(self, event: SceneArrived) -> None:
        before = self._scene
        self._scene = event.scene
        self._note_poll(event.scene.poll)
        await self._copy_host(before)
        if self._explores:
            self._explores = False
            self._set_following(False)
        # A guest with little time skips scenes, and is never behind by more than one.
        self.set_timer(max(self.playback.backend.cpu_delay(), SCENE_SECONDS), self._ask_for_scene)

    async def action_follow(self) -> None:
        self._set_following(not self._following)
        self._ask_for_scene()
        await self._copy_host()

    def _set_following(self, following: bool) -> None:
        if following != self._following:
            self._following = following
            if not self._explores:
                self._report({"follows": following})
            if following:
                self.tour.state = None
            else:
                self._drop_what_is_the_hosts()
            self.main.status.state = "● following the host" if following else None
            self.main.status.note = "f explores" if following else "f follows"
            self.main.status.redraw()
            self.scene_changed()

    def _drop_what_is_the_hosts(self) -> None:
        if self._scene and self._scene.drafts:
            self.main.settings.discard()
        screen = self.screen
        if (
            screen is self._overlay
            and isinstance(screen, SeedsScreen)
            and not screen.summary.is_complete
        ):
            # Those are the host's runs, of which no more will be heard.
            self.pop_screen()

    def note_steering(self, command: Command) -> None:
        if not self._copying_host:
            self._set_following(False)
        super().note_steering(command)

    def note_user_command(self, command: Command) -> None:
        self._set_following(False)
        super().note_user_command(command)

    def action_close_selection(self) -> None:
        self._set_following(False)
        super().action_close_selection()

    def scene_changed(self) -> None:
        super().scene_changed()
        wanted = self._scene.selection if self._following and self._scene else None
        screen = self.inspector.screen
        is_same = wanted and screen and screen.is_mounted and screen.identity == wanted.identity
        if wanted and screen and is_same and screen.place != wanted.place:
            screen.stand_at(wanted.place)

    def tour_text(self) -> Caption | None:
        if not (self._following and self._scene):
            return super().tour_text()
        caption = self._scene.tour
        poll = self._poll
        if poll and self._asking and (poll.is_open or not poll.is_of_selection):
            own = self._asking.caption(poll.question)
            invitation = ""
            if poll.is_open:
                invitation = MARK_YOURS if poll.quiz.takes_several else CHOOSE_YOURS
            title = caption.title if caption else "The host asks"
            return own._replace(title=title, invitation=invitation, labels=_FOLLOWING_LABELS)
        if caption is None:
            return None
        return caption._replace(
            invitation=caption.invitation and HOST_LEADS, labels=_FOLLOWING_LABELS
        )

    # Answering the host.

    @property
    def _poll(self) -> Poll | None:
        return self._scene.poll if self._following and self._scene else None

    @property
    def is_voting(self) -> bool:
        return self._poll is not None and self._poll.is_open

    def _note_poll(self, poll: Poll | None) -> None:
        if poll and poll.number != self._poll_number:
            self._poll_number = poll.number
            self._asking = Asking(poll.quiz)
        if poll and self._asking:
            self._asking.is_revealed = not poll.is_open

    def own_hints(self) -> list[Hint]:
        if self._following:
            return [Hint("f", "f", "stop following", rank=0)]
        return [Hint("f", "f", "follow the host", rank=0), *super().own_hints()]

    def class_count(self) -> Count | None:
        return self._poll.count() if self._poll else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "tour_answer" and self._poll:
            return self.is_voting and (parameters[0] != "mark" or self._poll.quiz.takes_several)
        if action == "tour_move" and self._following and self._scene:
            # Or the Enter that follows an answer would break away.
            return bool(self._scene.tour or self._poll) and isinstance(self.screen, FullScreen)
        return super().check_action(action, parameters)

    def action_tour_answer(self, action: str, number: int) -> None:
        if self.is_voting and self._asking:
            self._asking.take(action, number)
            self._report({"vote": [self._poll_number, sorted(self._asking.marked)]})
            self.scene_changed()
        else:
            super().action_tour_answer(action, number)

    # Copying the host.

    async def _copy_host(self, before: HostScene | None = None) -> None:
        """What the host has not changed since the scene before stays as the guest has it."""
        scene = self._scene
        if scene is None or not self._following:
            return
        if scene.moment.lanes != self.lanes:
            self._steer_as_host(Load(scene.moment.lanes))
        if before is None or scene.moment != before.moment:
            self._steer_as_host(Follow(scene.bookmark, scene.moment.stride))
        if before is None or (scene.look, scene.moment.lanes) != (before.look, before.moment.lanes):
            self.main.take(scene.look)
        if scene.drafts != (before.drafts if before else {}):
            self.main.settings.copy(dict(scene.drafts), place=0)
        self._copy_selection(scene.selection)
        await self._copy_overlay(scene.overlay, before.overlay if before else None)
        self.scene_changed()

    def _steer_as_host(self, command: Command) -> None:
        self._copying_host = True
        # No key of the guest's waits for it.
        self.playback.steer(command, urgent=self.frame is None)
        self._copying_host = False

    def _copy_selection(self, wanted: Selection | None) -> None:
        shown = self.inspector.screen
        if wanted is None:
            self.inspector.close()
        elif shown is None or shown.identity != wanted.identity:
            self.inspector.show(wanted.source)
            if (shown := self.inspector.screen) and not shown.is_mounted:
                # It stands there from its first picture on.
                shown.place = wanted.place

    async def _copy_overlay(self, overlay: Overlay | None, before: Overlay | None) -> None:
        is_same = overlay and before and overlay.number == before.number
        while not is_same and self._overlay in self.screen_stack:
            await self.pop_screen()
        if overlay and not is_same:
            self._overlay = overlay.make()
            await self.push_screen(self._overlay)
        if overlay and overlay != before and self._overlay is self.screen:
            bring_up_to_date(self._overlay, overlay)

    def own_actions(self) -> Groups:
        return self.ACTIONS | super().own_actions()
