"""Checking the terminal before an app starts, and ending the process when the terminal goes."""

import asyncio
import codecs
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sim.own.worker import close_all
from tui.terminal.link import Link
from tui.terminal.streams import IS_POSIX, discard, divert_prints, output

if TYPE_CHECKING:
    from textual.app import App

_ASCII_TERMINALS = ("vt52", "vt100", "vt102", "vt220", "ansi")
GRACE_SECONDS = 3
WATCH_SECONDS = 0.5


def lacks_utf8(term: str, locale: str) -> bool:
    """By the terminal's name and locale. No locale at all is common in containers: assume UTF-8."""
    named_utf8 = "utf8" in locale.lower().replace("-", "")
    return term in _ASCII_TERMINALS or (bool(locale) and not named_utf8)


def open_link(ascii_only: bool) -> Link:
    """Refuse what is no terminal, and find out what this one can show."""
    term = os.environ.get("TERM", "")
    if not (os.isatty(0) and output().isatty()) or term in ("dumb", "unknown"):
        raise ValueError(
            "the app needs an interactive terminal that can move its cursor. "
            "For the same numbers without one, use: nsga-lab run --generations 1000"
        )
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "")
    ascii_only |= lacks_utf8(term, locale) or codecs.lookup(output().encoding).name != "utf-8"
    return Link(
        remote="SSH_CONNECTION" in os.environ or "SSH_TTY" in os.environ, ascii_only=ascii_only
    )


def run_app(app: "App[Any]", clean_up: Callable[[], object] = lambda: None) -> int:
    """Run the app to its end, and return the exit status."""
    # Exported sizes would freeze the layout.
    for name in ("COLUMNS", "LINES"):
        os.environ.pop(name, None)
    if IS_POSIX:
        # There Textual draws on standard error, which may have been redirected.
        divert_prints()
        sys.__stderr__ = sys.__stdout__ = output()  # type: ignore[misc, assignment]
    # Keys must not wait for a thread that is compiling or building a frame.
    sys.setswitchinterval(0.001)
    try:
        asyncio.run(_run_until_signalled(app))
    finally:
        clean_up()
        close_all()
    complaint = getattr(app, "complaint", None)
    status = app.return_code or (2 if complaint else 0)
    if complaint:
        print(f"nsga-lab: {complaint}", file=sys.stderr, flush=True)
    if any(thread.name in ("simulation", "study") for thread in threading.enumerate()):
        # The compiler cannot be interrupted, and crashes if Python shuts down around it.
        output().flush()
        os._exit(status)
    return status


async def _run_until_signalled(app: "App[Any]") -> None:
    loop = asyncio.get_running_loop()

    def leave(number: int) -> None:
        if loop.is_closed():
            return
        if not os.isatty(0):
            discard(0, 1, 2, output().fileno())
        # Leaving writes to the terminal, which may never take the bytes.
        last_resort = threading.Timer(GRACE_SECONDS, os._exit, [128 + number])
        last_resort.daemon = True
        last_resort.start()
        loop.call_soon_threadsafe(lambda: app.exit(return_code=128 + number))

    def leave_when_terminal_is_lost() -> None:
        # SIGHUP comes only from a controlling terminal; a hang-up shows on any.
        while os.isatty(0):
            time.sleep(WATCH_SECONDS)
        leave(signal.SIGHUP)

    for number in (signal.SIGTERM, signal.SIGINT, *([signal.SIGHUP] if IS_POSIX else [])):
        signal.signal(number, lambda number, _: leave(number))
    if IS_POSIX:
        threading.Thread(target=leave_when_terminal_is_lost, daemon=True).start()
    await app.run_async()
