"""A real program on a real pseudo-terminal, with an emulator that reads its screen."""

import os
import re
import select
import signal
import struct
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

import pyte

from sim.platforms import IS_WINDOWS
from tests.helpers.waiting import Deadline

if not IS_WINDOWS:
    import fcntl
    import termios

COMMAND = [sys.executable, "-m", "tui.cli"]
KEYS = {
    "right": "\x1b[C",
    "left": "\x1b[D",
    "up": "\x1b[A",
    "down": "\x1b[B",
    "home": "\x1b[H",
    "end": "\x1b[F",
    "pagedown": "\x1b[6~",
    "backspace": "\x7f",
    "enter": "\r",
    "tab": "\t",
    "escape": "\x1b",
    "space": " ",
    "ctrl+p": "\x10",
}
_INHERITED = ("PYTHONPATH", "PATH", "HOME", "XDG_CACHE_HOME")
# Requests for the Kitty keyboard protocol and for modes, which pyte would print as text.
UNKNOWN_TO_PYTE = re.compile(rb"\x1b\[[<>]\d*u|\x1b\[\?\d+\$p")


class Terminal:
    def __init__(self, command, size=(120, 36), env=None, cwd=None, controlling=True):
        if IS_WINDOWS:
            import pytest

            pytest.skip("Windows has no pseudo-terminals")
        self.master, self._slave = os.openpty()
        self.screen = pyte.Screen(*size)
        self.screen.write_process_input = lambda text: os.write(self.master, text.encode())
        self._stream = pyte.ByteStream(self.screen)
        self.output = bytearray()
        self._text = ""
        self.resize(*size)
        environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        # The app remembers its theme there.
        self._settings = TemporaryDirectory()
        environment["XDG_CONFIG_HOME"] = self._settings.name
        environment |= {"TERM": "xterm-256color", "LANG": "C.UTF-8", **(env or {})}
        self.process = subprocess.Popen(
            command,
            stdin=self._slave,
            stdout=self._slave,
            stderr=self._slave,
            env=environment,
            cwd=cwd,
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGKILL)
        self.process.wait()
        self.hang_up()
        os.close(self._slave)
        self._settings.cleanup()

    @property
    def text(self):
        # Reading the emulator's screen takes milliseconds, and every wait polls it.
        if self.screen.dirty:
            self._text = "\n".join(self.screen.display)
            self.screen.dirty.clear()
        return self._text

    @property
    def is_restored(self):
        """Echo is on, and the alternate screen, mouse reports and hidden cursor are undone."""
        undone = [(b"?1049h", b"?1049l"), (b"?1003h", b"?1003l"), (b"?25l", b"?25h")]
        echoes = termios.tcgetattr(self._slave)[3] & termios.ECHO
        return bool(echoes) and all(self.output.rfind(a) <= self.output.rfind(b) for a, b in undone)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def press(self, *keys):
        for key in keys:
            os.write(self.master, KEYS.get(key, key).encode() if isinstance(key, str) else key)
            if key == "escape":
                self.read_for(0.3)

    def read(self, timeout=0.0, emulate=True):
        if not select.select([self.master], [], [], timeout)[0]:
            return 0
        data = os.read(self.master, 65536)
        self.output += data
        if emulate:
            self._stream.feed(UNKNOWN_TO_PYTE.sub(b"", data))
        else:
            # A request can be split between two reads.
            requests = self.output[-len(data) - 3 :].count(b"\x1b[6n")
            self.screen.write_process_input("\x1b[1;1R" * requests)
        return len(data)

    def read_for(self, seconds):
        end, received = time.monotonic() + seconds, 0
        while (left := end - time.monotonic()) > 0:
            received += self.read(left)
        return received

    def wait_for(self, wanted, timeout=None):
        """Wait until the screen holds a text, or a function of the screen's text is true."""
        holds = wanted if callable(wanted) else lambda text: wanted in text
        deadline = Deadline(timeout)
        while not holds(self.text):
            deadline.check(wanted, self.text)
            if not self.read(0.05) and self.process.poll() is not None and not self.read():
                assert holds(self.text), f"it ended without {wanted!r}:\n{self.text}"

    def wait_for_exit(self, timeout=None):
        deadline = Deadline(timeout)
        while self.process.poll() is None:
            deadline.check("its end", self.text)
            self.read(0.05)
        while self.read(0.05):
            pass
        return self.process.returncode
