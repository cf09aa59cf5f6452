"""A guest's process, as the server sees it."""

import asyncio
import fcntl
import json
import os
import socket
import struct
import termios
import tty
from collections.abc import Callable
from contextlib import ExitStack, suppress

import psutil

from tui.demo.forker import VISIT, Forker
from tui.demo.limits import Limits
from tui.demo.line import NUMBER, QUITS, WANTS_SCENE, Report, Welcome, framed
from tui.terminal.budget import Budget


def _turn_off_key_handling(terminal: int) -> None:
    """Keep keys from echoing or turning into signals, until the app takes over."""
    modes = termios.tcgetattr(terminal)
    modes[tty.IFLAG] &= ~termios.IXON
    modes[tty.LFLAG] &= ~(termios.ECHO | termios.ISIG | termios.ICANON)
    termios.tcsetattr(terminal, termios.TCSANOW, modes)


class GuestProcess:
    def __init__(
        self,
        forker: Forker,
        welcome: Welcome,
        limits: Limits,
        size: tuple[int, int],
        on_report: Callable[[Report], object],
    ) -> None:
        self._on_report = on_report
        self._limits = limits
        self._has_workers = forker.has_users_code
        with ExitStack() as ours, ExitStack() as theirs:
            self.terminal, their_terminal = os.openpty()
            ours.callback(os.close, self.terminal)
            theirs.callback(os.close, their_terminal)
            self._line, their_line = socket.socketpair()
            ours.enter_context(self._line)
            theirs.enter_context(their_line)
            os.set_blocking(self.terminal, False)
            self._line.setblocking(False)
            _turn_off_key_handling(their_terminal)
            self.resize(*size)
            forker.ask(VISIT, their_terminal, their_line.fileno())
            self._descriptors = ours.pop_all()
        self._process: psutil.Process | None = None
        self.wants_scene = False
        self._has_quit = False
        self._news: asyncio.Queue[bytes] = asyncio.Queue()
        self.tell(welcome)
        self._listening = asyncio.create_task(self._listen())
        self._telling = asyncio.create_task(self._pass_news_on())
        self._cpu_seconds = 0.0
        self._suspended = False
        self._cpu = Budget(lambda: self._cpu_seconds, limits.cpu_share, limits.cpu_burst_seconds)

    def resize(self, columns: int, rows: int) -> None:
        rows = min(rows or 24, self._limits.rows)
        columns = min(columns or 80, self._limits.columns)
        window_size = struct.pack("HHHH", rows, columns, 0, 0)
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, window_size)

    def type(self, keys: bytes) -> None:
        """Pass keys to the app. Those that it has no room for are dropped."""
        with suppress(OSError):
            os.write(self.terminal, keys)

    def tell(self, news: Welcome | float | bytes) -> None:
        self._news.put_nowait(framed(news))

    async def _pass_news_on(self) -> None:
        loop = asyncio.get_running_loop()
        with suppress(OSError):
            while True:
                news = await self._news.get()
                await loop.sock_sendall(self._line, news)

    async def _listen(self) -> None:
        """Read the process's id, and then what it says, until it has ended."""
        loop = asyncio.get_running_loop()
        with suppress(OSError, struct.error, psutil.Error):
            greeting = await loop.sock_recv(self._line, NUMBER.size)
            (pid,) = NUMBER.unpack(greeting)
            self._process = psutil.Process(pid)
            unfinished = b""
            while data := await loop.sock_recv(self._line, 65536):
                *lines, unfinished = (unfinished + data).split(b"\n")
                for line in lines:
                    self._take(json.loads(line))

    def _take(self, report: Report) -> None:
        if report == WANTS_SCENE:
            self.wants_scene = True
        elif report == QUITS:
            self._has_quit = True
        else:
            self._on_report(report)

    def enforce_limits(self) -> bool:
        """Suspend or resume its processes by their use of the CPU.

        Return whether they are within the limit on memory.
        """
        processes = self._processes()
        seconds = 0.0
        memory = 0
        for process in processes:
            with suppress(psutil.Error):
                times = process.cpu_times()
                # The children's times are of those that have ended.
                seconds += times.user + times.system + times.children_user + times.children_system
                memory += self._memory_of(process)
        self._cpu_seconds = max(seconds, self._cpu_seconds)
        self._throttle(processes)
        return memory <= self._limits.memory_bytes

    def _memory_of(self, process: psutil.Process) -> int:
        sizes = process.memory_info()
        memory: int = sizes.rss
        if process is not self._process:
            # The libraries that workers share with the app count once.
            memory -= getattr(sizes, "shared", 0)
        return memory

    def _throttle(self, processes: list[psutil.Process]) -> None:
        was_suspended = self._suspended
        self._suspended = self._cpu.delay() > 0
        for process in processes:
            with suppress(psutil.Error):
                if self._suspended:
                    process.suspend()
                elif was_suspended:
                    process.resume()

    def _processes(self) -> list[psutil.Process]:
        """Return the guest's process and its workers."""
        if self._process is None:
            return []
        processes = [self._process]
        # Finding descendants takes a look at every process of the machine.
        if self._has_workers:
            with suppress(psutil.Error):
                processes += self._process.children(recursive=True)
        return processes

    async def end(self, timeout: float) -> bool:
        """Wait this long for the process to end, then kill it: it has nothing to save.

        Return whether the guest had quit.
        """
        await asyncio.wait([self._listening], timeout=timeout)
        # One that is not forked yet ends when it finds its line closed.
        for process in self._processes():
            with suppress(psutil.Error):
                process.kill()
        if self._process:
            await asyncio.wait([self._listening], timeout=1)
        for task in (self._listening, self._telling):
            task.cancel()
        await asyncio.wait([self._listening, self._telling])
        self._descriptors.close()
        return self._has_quit
