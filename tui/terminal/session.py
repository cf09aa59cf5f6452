"""Checking the terminal before an app starts, and ending the process when the terminal goes."""

import asyncio
import codecs
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Protocol

from sim.errors import InputError
from sim.files import printable
from sim.user_code.sharing import end_users_code, has_failed_to_put_back
from tui.terminal.crash import CRASH_STATUS
from tui.terminal.link import Link
from tui.terminal.preferences import chosen_theme
from tui.terminal.signals import ENDING_SIGNALS
from tui.terminal.streams import IS_POSIX, discard, divert_prints, output, print_remark

_ASCII_TERMINALS = ("vt52", "vt100", "vt102", "vt220", "ansi")
COMPLAINT_STATUS = 2
GRACE_SECONDS = 3
LAST_WORDS_SECONDS = 0.1
WATCH_SECONDS = 0.5


def lacks_utf8(term: str, locale: str) -> bool:
    """Tell from a terminal's name and locale whether it cannot show UTF-8."""
    if term in _ASCII_TERMINALS:
        return True
    if not locale:
        # That is common in containers, whose terminals mostly can.
        return False
    return "utf8" not in locale.lower().replace("-", "")


def open_link(ascii_only: bool, theme: str | None) -> Link:
    """Refuse what is no terminal, and find out what this one can show."""
    term = os.environ.get("TERM", "")
    is_terminal = os.isatty(0) and output().isatty()
    if not is_terminal or term in ("dumb", "unknown"):
        raise InputError(
            "the app needs an interactive terminal that can move its cursor. "
            "For the same numbers without one, give your settings to: "
            "nsga-lab run --generations 1000"
        )
    locale = os.getenv("LC_ALL") or os.getenv("LC_CTYPE") or os.getenv("LANG") or ""
    if lacks_utf8(term, locale) or codecs.lookup(output().encoding).name != "utf-8":
        ascii_only = True
    is_remote = "SSH_CONNECTION" in os.environ or "SSH_TTY" in os.environ
    return Link(
        remote=is_remote, ascii_only=ascii_only, theme=chosen_theme(theme), remembers_theme=True
    )


class Program(Protocol):
    """What is needed of an app."""

    complaint: str | None
    link: Link

    @property
    def return_code(self) -> int | None: ...

    async def run_async(self) -> object: ...

    def exit(self, *, return_code: int) -> None: ...

    def last_words(self, has_crashed: bool, is_signalled: bool) -> list[str]: ...


def run_app(
    app: Program,
    clean_up: Callable[[], object] = lambda: None,
    keep_work: Callable[[], object] = lambda: None,
) -> int:
    """Run the app to its end, and return the exit status. `keep_work` follows a good end."""
    # Exported sizes would freeze the layout.
    for name in ("COLUMNS", "LINES"):
        os.environ.pop(name, None)
    if IS_POSIX and not app.link.is_picture:
        # There Textual draws on standard error, which may have been redirected.
        divert_prints()
        sys.__stdout__ = output()  # type: ignore[misc, assignment]
        sys.__stderr__ = output()  # type: ignore[misc, assignment]
    # Keys must not wait for a thread that is compiling or building a frame.
    sys.setswitchinterval(0.001)
    ending = _Ending(app)
    try:
        asyncio.run(_run_until_signalled(app, ending))
    finally:
        clean_up()
        lines = ending.secure_work()
    for line in lines:
        print_remark(line)
    status = app.return_code or 0
    if status == 0 and (app.complaint or has_failed_to_put_back()):
        status = COMPLAINT_STATUS
    if status == 0:
        keep_work()
    if any(thread.name in ("simulation", "study") for thread in threading.enumerate()):
        # The compiler cannot be interrupted, and crashes if Python shuts down around it.
        output().flush()
        os._exit(status)
    return status


class _Ending:
    """What must be done once before the process ends, by whichever thread gets there first."""

    def __init__(self, app: Program) -> None:
        self._app = app
        self._lock = threading.Lock()
        self._lines: list[str] | None = None
        self.is_signalled = False

    def secure_work(self) -> list[str]:
        with self._lock:
            if self._lines is None:
                has_crashed = self._app.return_code == CRASH_STATUS
                try:
                    self._lines = self._app.last_words(has_crashed, self.is_signalled)
                finally:
                    remarks = end_users_code()
                self._lines += map(printable, remarks)
            return self._lines


async def _run_until_signalled(app: Program, ending: _Ending) -> None:
    loop = asyncio.get_running_loop()
    has_terminal = not app.link.is_picture

    def end_by_force(status: int) -> None:
        try:
            ending.secure_work()
            time.sleep(LAST_WORDS_SECONDS)
        finally:
            os._exit(status)

    def leave(number: int) -> None:
        if loop.is_closed():
            return
        ending.is_signalled = True
        if has_terminal and not os.isatty(0):
            discard(0, 1, 2, output().fileno())
        status = 128 + number
        # Leaving writes to the terminal, which may never take the bytes.
        last_resort = threading.Timer(GRACE_SECONDS, end_by_force, args=[status])
        last_resort.daemon = True
        last_resort.start()
        loop.call_soon_threadsafe(lambda: app.exit(return_code=status))

    def leave_when_terminal_is_lost() -> None:
        # SIGHUP comes only from a controlling terminal; a hang-up shows on any.
        while os.isatty(0):
            time.sleep(WATCH_SECONDS)
        leave(signal.SIGHUP)

    for number in ENDING_SIGNALS:
        signal.signal(number, lambda number, _: leave(number))
    if IS_POSIX and has_terminal:
        threading.Thread(target=leave_when_terminal_is_lost, daemon=True).start()
    await app.run_async()
