"""The platform's Textual driver, made to suit slow links, plain terminals and bad input."""

import codecs
import os
import select
import signal
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from threading import Event
from time import monotonic, sleep
from typing import Any

from textual import events, messages
from textual.driver import Driver
from textual.message import Message

from tui.terminal.ascii import to_ascii
from tui.terminal.colours import without_repeated_colours
from tui.terminal.link import Link
from tui.terminal.streams import IS_POSIX, prints_discarded
from tui.terminal.torn_input import InputMender

# The kitty keyboard protocol tells these from the keys with the same signs.
_KEYPAD = {
    "add": ("plus", "+"),
    "subtract": ("minus", "-"),
    "equal": ("equals_sign", "="),
    "decimal": ("full_stop", "."),
}


def _input_from(descriptor: int, is_over: Event) -> Iterator[str]:
    """Yield what has arrived, at least ten times a second. Invalid UTF-8 is left out."""
    decoder = codecs.getincrementaldecoder("utf-8")(errors="ignore")
    mender = InputMender()
    is_last = False
    while not is_last:
        # One more look after the end, so that a late answer is not left for the shell.
        is_last = is_over.is_set()
        readable, _, _ = select.select([descriptor], [], [], 0.1)
        data = os.read(descriptor, 4096) if readable else b""
        yield mender.mended(decoder.decode(data), monotonic())


def driver_for(link: Link, platform_driver: Any) -> type[Driver]:
    silence = ExitStack()

    class LinkDriver(platform_driver):  # type: ignore[misc]
        def write(self, data: str) -> None:
            if link.ascii_only:
                data = to_ascii(data)
            if link.remote:
                data = without_repeated_colours(data)
                link.bytes_sent += len(data.encode(errors="replace"))
            if link.mirror:
                link.mirror.feed(data)
            else:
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
            try:
                from textual._xterm_parser import XTermParser
            except ImportError:
                # The name is private. Without it, input is read as it comes.
                super().run_input_thread()
                return
            parser = XTermParser()
            for text in _input_from(self.fileno, self.exit_event):
                # To the parser, an empty text is the end of all input.
                arrived = parser.feed(text) if text else ()
                for message in chain(arrived, parser.tick()):
                    self.process_message(message)

    return PosixDriver if IS_POSIX else LinkDriver
