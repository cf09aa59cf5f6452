"""A guest's process, as the server sees it."""

import asyncio
import fcntl
import os
import struct
import subprocess
import sys
import termios
from contextlib import ExitStack, suppress

import psutil

from sim.kernel.compiler import cache_root
from tui.playback.launch import Launch
from tui.ssh.limits import Limits
from tui.terminal.budget import Budget

# What Python may need to find its packages. Nothing else of the host's environment is passed on,
# and nothing at all of the guest's.
_INHERITED = ("HOME", "PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")


class GuestProcess:
    def __init__(
        self,
        launch: Launch,
        limits: Limits,
        term: str,
        ascii_only: bool,
        size: tuple[int, int],
        follows: bool,
    ) -> None:
        self._limits = limits
        environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        environment |= {"TERM": term, "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
        environment["NUMBA_CACHE_DIR"] = str(cache_root() or "")
        command = [sys.executable, "-P", "-B", "-m", "tui.ssh.guest", launch.to_json()]
        command.append("ascii" if ascii_only else "utf-8")

        with ExitStack() as ours, ExitStack() as theirs:
            self.terminal, their_terminal = _owned(os.openpty(), ours, theirs)
            their_scenes, self._scenes = _owned(os.pipe(), theirs, ours)
            os.set_blocking(self.terminal, False)
            os.set_blocking(self._scenes, False)
            # Until the app takes over, keys must not echo or turn into signals.
            modes = termios.tcgetattr(their_terminal)
            modes[0] &= ~termios.IXON
            modes[3] &= ~(termios.ECHO | termios.ISIG | termios.ICANON)
            termios.tcsetattr(their_terminal, termios.TCSANOW, modes)
            self.resize(*size)
            self._process = psutil.Popen(
                [*command, str(their_scenes)] if follows else command,
                stdin=their_terminal,
                stdout=their_terminal,
                # Tracebacks go here.
                stderr=subprocess.DEVNULL,
                pass_fds=[their_scenes],
                env=environment,
                # A problem's file, and those that it opens, are named from here.
                cwd=None if launch.lanes[0].landscape.is_users else "/",
                start_new_session=True,
            )
            self._descriptors = ours.pop_all()
        self._cpu_seconds, self._suspended = 0.0, False
        self._cpu = Budget(lambda: self._cpu_seconds, limits.cpu_share, limits.cpu_burst_seconds)

    def resize(self, columns: int, rows: int) -> None:
        size = min(rows or 24, self._limits.rows), min(columns or 80, self._limits.columns)
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("HHHH", *size, 0, 0))

    def type(self, keys: bytes) -> None:
        """Keys that the app has no room for are dropped."""
        with suppress(OSError):
            os.write(self.terminal, keys)

    def offer_scene(self, line: bytes) -> bool:
        """False if the pipe is full. A line is short enough to go whole or not at all."""
        try:
            os.write(self._scenes, line)
        except OSError:
            return False
        return True

    def enforce_limits(self) -> bool:
        """Suspend or resume the process by its use of the CPU. False if it is too large."""
        with suppress(psutil.Error):
            self._cpu_seconds = sum(self._process.cpu_times()[:2])
            if self._suspended != bool(self._cpu.delay()):
                self._suspended = not self._suspended
                self._process.suspend() if self._suspended else self._process.resume()
            return bool(self._process.memory_info().rss <= self._limits.memory_bytes)
        return True

    async def end(self, patience: float) -> int:
        """Wait this long for it to end, then kill it: it has nothing to save. Return its status."""
        kill_at = asyncio.get_running_loop().time() + patience
        while self._process.poll() is None:
            if asyncio.get_running_loop().time() >= kill_at:
                with suppress(psutil.Error):
                    self._process.kill()
            await asyncio.sleep(0.02)
        self._descriptors.close()
        return int(self._process.returncode)


def _owned(pair: tuple[int, int], *owners: ExitStack) -> tuple[int, int]:
    for descriptor, owner in zip(pair, owners, strict=True):
        owner.callback(os.close, descriptor)
    return pair
