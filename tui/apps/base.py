"""What every full-screen program of nsga-lab shares: terminal handling, themes and help."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from textual import on
from textual.app import App
from textual.binding import Binding
from textual.message import Message

from tui.apps.rescue import rescue_traceback
from tui.apps.themes import THEMES
from tui.screens.dialog import Dialog
from tui.screens.help import KeyGroups, Topics, key_columns, topic_text
from tui.terminal.driver import driver_for
from tui.terminal.link import PROBE, Link
from tui.terminal.streams import IS_POSIX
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
    # The palette can write files, which a guest must not.
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS = [
        Binding("d", "toggle_dark", "Light or dark theme"),
        Binding("question_mark", "help", "This help"),
        Binding("ctrl+z", "suspend_process", "Back to the shell, until fg", priority=True),
        Binding("q", "quit", "Quit"),
        Binding("ctrl+c", "quit", "Quit", priority=True),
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
        for theme in THEMES:
            self.register_theme(theme)
        has_few_colours = no_colour or self.console.color_system == "standard"
        self._theme_family = "ansi" if has_few_colours else "lab"
        self.theme = f"{self._theme_family}-dark"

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
            kind = f" ({type(self._crash).__name__})" if self._crash else ""
            lines.append(f"nsga-lab has crashed{kind}. That is our fault, and not yours.")
        if self._crash and self.may_write_files():
            lines += rescue_traceback(self._crash)
        return lines

    def get_theme_variable_defaults(self) -> dict[str, str]:
        return THEMES[0].variables

    def on_mount(self) -> None:
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))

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

    def help_contents(self) -> tuple[Topics, KeyGroups]:
        """Return the topics and the groups of keys that belong to the screen in view."""
        raise NotImplementedError

    def action_help(self) -> None:
        topics, keys = self.help_contents()
        columns = key_columns({**keys, "Everywhere": BaseApp.BINDINGS}, self.get_key_display)
        heading = "Help: the keys, and below them the ideas"
        self.push_screen(Dialog(heading, columns, topic_text(topics)))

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
