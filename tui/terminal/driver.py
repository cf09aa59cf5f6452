"""The platform's Textual driver, made to suit slow links, plain terminals and bad input."""

import os
import signal
from contextlib import ExitStack
from time import monotonic, sleep
from typing import Any

from textual import events, messages
from textual.driver import Driver
from textual.message import Message

from tui.terminal.ascii import to_ascii
from tui.terminal.colours import without_repeated_colours
from tui.terminal.link import Link
from tui.terminal.streams import IS_POSIX, prints_discarded

# The kitty keyboard protocol tells these from the keys with the same signs.
_KEYPAD = {
    "add": ("plus", "+"),
    "subtract": ("minus", "-"),
    "equal": ("equals_sign", "="),
    "decimal": ("full_stop", "."),
}


def driver_for(link: Link, platform_driver: Any) -> type[Driver]:
    silence = ExitStack()

    class LinkDriver(platform_driver):  # type: ignore[misc]
        def write(self, data: str) -> None:
            if link.ascii_only:
                data = to_ascii(data)
            if link.remote:
                data = without_repeated_colours(data)
                link.bytes_sent += len(data.encode(errors="replace"))
            super().write(data)

        def process_message(self, message: Message) -> None:
            is_size_report = isinstance(message, messages.InBandWindowResize | events.Resize)
            if isinstance(message, events.CursorPosition):
                link.note_answer()
            elif isinstance(message, events.Key) and message.key in _KEYPAD:
                key, character = _KEYPAD[message.key]
                super().process_message(events.Key(key, character))
            elif not (is_size_report and link.is_guests):
                super().process_message(message)

        def disable_input(self) -> None:
            # An answer that comes after the app has gone would be typed into the shell.
            give_up_at = monotonic() + 1
            while link.frames_in_flight and monotonic() < give_up_at:
                sleep(0.01)
            super().disable_input()

    class PosixDriver(LinkDriver):
        def start_application_mode(self) -> None:
            super().start_application_mode()
            silence.enter_context(prints_discarded())

        def stop_application_mode(self) -> None:
            silence.close()
            super().stop_application_mode()

        def suspend_job(self) -> None:
            """Stop as Ctrl+Z does: with `make`, or whatever else has started us."""
            self.suspend_application_mode()
            self._must_signal_resume = True
            handler = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
            os.killpg(0, signal.SIGTSTP)
            signal.signal(signal.SIGTSTP, handler)

        def resume_application_mode(self) -> None:
            # A process that was stopped from outside never gave the terminal up.
            if self._must_signal_resume:
                super().resume_application_mode()

        def run_input_thread(self) -> None:
            while True:
                try:
                    super().run_input_thread()
                    return
                except UnicodeDecodeError:
                    continue

    return PosixDriver if IS_POSIX else LinkDriver
