"""Textual's POSIX driver, made to suit slow links, plain terminals and bad input."""

from contextlib import ExitStack
from time import monotonic, sleep

from textual import events
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from tui.terminal.ascii import to_ascii
from tui.terminal.colours import without_repeated_colours
from tui.terminal.link import Link
from tui.terminal.streams import prints_discarded


def driver_for(link: Link) -> type[LinuxDriver]:
    silence = ExitStack()

    class Driver(LinuxDriver):
        def start_application_mode(self) -> None:
            super().start_application_mode()  # type: ignore[no-untyped-call]
            silence.enter_context(prints_discarded())

        def stop_application_mode(self) -> None:
            silence.close()
            super().stop_application_mode()

        def write(self, data: str) -> None:
            if link.ascii_only:
                data = to_ascii(data)
            if link.remote:
                data = without_repeated_colours(data)
                link.bytes_sent += len(data.encode(errors="replace"))
            super().write(data)

        def process_message(self, message: Message) -> None:
            if isinstance(message, events.CursorPosition):
                link.note_answer()
            else:
                super().process_message(message)

        def run_input_thread(self) -> None:
            while True:
                try:
                    return super().run_input_thread()
                except UnicodeDecodeError:
                    continue

        def disable_input(self) -> None:
            # An answer that comes after the app has gone would be typed into the shell.
            give_up_at = monotonic() + 1
            while link.frames_in_flight and monotonic() < give_up_at:
                sleep(0.01)
            super().disable_input()

    return Driver
