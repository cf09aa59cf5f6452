"""What all our full-screen programs share: terminal handling, themes, help, the palette."""

import os
from collections.abc import Callable, Iterable
from functools import partial, wraps
from pathlib import Path
from typing import Any

from textual import events, on
from textual.app import App
from textual.binding import Binding
from textual.dom import DOMNode
from textual.message import Message
from textual.notifications import Notify
from textual.widgets import OptionList

from tui.apps.input_queue import InputQueue
from tui.apps.notifications import SafeNotification
from tui.apps.saver import Saver
from tui.apps.sharing import Sharing
from tui.apps.themes import THEMES
from tui.playback.scene import Scene
from tui.screens.actions import EVERYWHERE, SAVING, SHARING, Action, Groups, all_in, bindings_of
from tui.screens.base import FullScreen
from tui.screens.dialog import Dialog
from tui.screens.help import key_columns, topic_text
from tui.screens.palette import Entry, Palette
from tui.terminal.crash import crash_line, rescue_traceback
from tui.terminal.driver import driver_for
from tui.terminal.link import PROBE, Link
from tui.terminal.preferences import remember_theme
from tui.terminal.streams import IS_POSIX
from tui.text.glossary import Topics, first_sentence
from tui.widgets.messages import RunAction

Handler = Callable[[Any, Any], Any]


def while_running(kind: type[Message]) -> Callable[[Handler], Handler]:
    """Decorate like `on`, but drop what Textual still delivers while it takes the screens down."""

    def decorate(handler: Handler) -> Handler:
        @on(kind)
        @wraps(handler)
        def guarded(app: App[None], message: Message) -> Any:
            return handler(app, message) if app.is_running else None

        return guarded

    return decorate


class BaseApp(App[None]):
    TITLE = "nsga-lab"
    CSS_PATH = Path(__file__).with_name("app.tcss")
    # Textual's own commands would write files and open a browser, which a guest must not.
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS = [
        *bindings_of({"": EVERYWHERE + SHARING + SAVING}),
        Binding("ctrl+c", "quit", priority=True),
    ]

    # What went wrong, for after the terminal is restored.
    complaint: str | None = None
    _crash: Exception | None = None

    def __init__(self, link: Link | None = None) -> None:
        self.link = link or Link()
        # Without `ansi_color`, NO_COLOR would turn the terminal's own colours black on black.
        no_colour = "NO_COLOR" in os.environ
        super().__init__(
            driver_class=driver_for(self.link, self.get_driver_class()),
            ansi_color=no_colour or None,
        )
        self.animation_level = "none"
        self.input_queue = InputQueue(self)
        self.sharing = Sharing(self)
        self.saver = Saver(self, self)
        for theme in THEMES:
            self.register_theme(theme)
        has_few_colours = no_colour or self.console.color_system == "standard"
        has_few_colours &= not self.link.is_picture
        self._theme_family = "ansi" if has_few_colours else "lab"
        self.theme = f"{self._theme_family}-{self.link.theme}"

    async def on_event(self, event: events.Event) -> None:
        is_input = isinstance(event, events.InputEvent | events.Paste) and not event.is_forwarded
        if not is_input or self.input_queue.admits(event):
            await super().on_event(event)

    def _handle_exception(self, error: Exception) -> None:
        # Textual has no public hook for this. Should it drop this one, it prints its own
        # traceback, and the status still tells `last_words` of the crash.
        self._crash = self._crash or error
        self.error_console.quiet = True
        super()._handle_exception(error)

    def may_write_files(self) -> bool:
        return True

    def last_words(self, has_crashed: bool, is_signalled: bool) -> list[str]:
        """Return the lines to print once the terminal is restored."""
        lines = []
        if self.complaint:
            lines.append(f"nsga-lab: {self.complaint}")
        if has_crashed:
            lines.append(crash_line(self._crash))
        if self._crash and self.may_write_files():
            lines += rescue_traceback(self._crash)
        return lines

    def get_theme_variable_defaults(self) -> dict[str, str]:
        return THEMES[0].variables

    def on_mount(self) -> None:
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))

    def on_notify(self, event: Notify) -> None:
        # Textual's own handler runs after this one.
        event.notification = SafeNotification(**vars(event.notification))

    def action_suspend_process(self) -> None:
        # No shell could wake the group that leads its session.
        has_shell = IS_POSIX and os.getpgrp() != os.getsid(0)
        if has_shell and hasattr(self._driver, "suspend_job"):
            self._driver.suspend_job()  # type: ignore[union-attr]
        else:
            self.notify("There is no shell to go back to. Press q to quit.")

    def action_toggle_dark(self) -> None:
        shade = "light" if self.current_theme.dark else "dark"
        self.theme = f"{self._theme_family}-{shade}"
        if self.link.remembers_theme:
            remember_theme(shade)

    @property
    def screen_in_view(self) -> FullScreen:
        """The topmost screen, without the boxes that lie over it."""
        return next(each for each in reversed(self.screen_stack) if isinstance(each, FullScreen))

    def topics(self) -> Topics:
        """Return what there is to read about the screen in view."""
        raise NotImplementedError

    def own_actions(self) -> Groups:
        """Return the app's own actions that can be taken just now."""
        groups = {"Sharing": SHARING + SAVING, "Everywhere": EVERYWHERE}
        return {title: list(filter(self.allows, actions)) for title, actions in groups.items()}

    def held_scene(self) -> Scene | None:
        """Stop all that moves, and return what is on the screen."""
        raise NotImplementedError

    def action_save_menu(self) -> None:
        self.saver.open_menu()

    def action_save_screen(self) -> None:
        self.saver.save_screen()

    def action_show_command(self) -> None:
        self.sharing.show_command(self.held_scene())

    def action_add_scene(self) -> None:
        if self.may_write_files():
            self.sharing.add_to_lesson(self.held_scene())
        else:
            self.notify("A guest cannot write a lesson. Press l for the command of this scene.")

    def allows(self, action: Action) -> bool:
        return action.is_for_guests or self.may_write_files()

    def action_help(self) -> None:
        columns = key_columns(self.screen_in_view.ACTIONS | self.own_actions())
        heading = "Help: the keys, and below them the words. Ctrl+P searches both"
        self.push_screen(Dialog(heading, columns, topic_text(self.topics())))

    def show_topic(self, title: str, text: str) -> None:
        self.push_screen(Dialog(title, text))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "find" or isinstance(self.screen, FullScreen | Dialog)

    async def run_action(
        self, action: Any, default_namespace: DOMNode | None = None, namespaces: Any = None
    ) -> bool:
        """Textual raises if a list is paged while it has no size, as before its first picture."""
        if isinstance(default_namespace, OptionList | Palette) and "page_" in action:
            lists = default_namespace.walk_children(OptionList, with_self=True)
            if not all(each.scrollable_content_region for each in lists):
                return True
        return await super().run_action(action, default_namespace, namespaces)

    def action_find(self) -> None:
        while isinstance(self.screen, Dialog):
            self.pop_screen()
        self.push_screen(Palette(self.palette_entries(), self.screen_in_view))

    def palette_entries(self) -> list[Entry]:
        screen = self.screen_in_view
        entries = self._entries_of(all_in(screen.ACTIONS), screen)
        entries += self._entries_of(all_in(self.own_actions()), self)
        entries += self.places_to_go()
        for title, text in self.topics().items():
            show = partial(self.show_topic, title, text)
            entries.append(Entry(title, show, sentence=first_sentence(text)))
        return entries

    def _entries_of(self, actions: Iterable[Action], owner: DOMNode) -> list[Entry]:
        return [
            Entry(
                title=action.title,
                run=partial(self.run_action, action.call, owner),
                key=action.key_name,
                also=action.also,
            )
            for action in actions
        ]

    def places_to_go(self) -> list[Entry]:
        """Return what the palette offers besides the keys in view and the words."""
        return []

    @while_running(RunAction)
    async def _run_asked_action(self, message: RunAction) -> None:
        # Of keys that arrive together, an earlier one may have covered or closed that screen.
        if message.screen is self.screen:
            await self.run_action(message.action)

    def action_confirm_frame(self) -> None:
        self.after_painting()

    def after_painting(self, then: Callable[[], object] = lambda: None) -> None:
        """Once the screen is painted, ask a remote terminal to confirm that it has the frame."""

        def confirm() -> None:
            if self.link.remote and self._driver:
                self.link.note_probe()
                self._driver.write(PROBE)
            then()

        self.call_after_refresh(confirm)
