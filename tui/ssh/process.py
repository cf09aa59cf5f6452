"""A guest's process, as the server sees it."""

import asyncio
import fcntl
import os
import socket
import struct
import termios
from contextlib import ExitStack, suppress

import psutil

from tui.ssh.forker import VISIT, Forker
from tui.ssh.limits import Limits
from tui.ssh.line import NUMBER, QUITS, WANTS_SCENE, Welcome, framed
from tui.terminal.budget import Budget


class GuestProcess:
    def __init__(
        self, forker: Forker, welcome: Welcome, limits: Limits, size: tuple[int, int]
    ) -> None:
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
            # Until the app takes over, keys must not echo or turn into signals.
            modes = termios.tcgetattr(their_terminal)
            modes[0] &= ~termios.IXON
            modes[3] &= ~(termios.ECHO | termios.ISIG | termios.ICANON)
            termios.tcsetattr(their_terminal, termios.TCSANOW, modes)
            self.resize(*size)
            forker.ask(VISIT, their_terminal, their_line.fileno())
            self._descriptors = ours.pop_all()
        self._process: psutil.Process | None = None
        self.wants_scene = self._has_quit = False
        self._news: asyncio.Queue[bytes] = asyncio.Queue()
        self.tell(welcome)
        self._listening = asyncio.create_task(self._listen())
        self._telling = asyncio.create_task(self._pass_news_on())
        self._cpu_seconds = 0.0
        self._suspended = False
        self._cpu = Budget(lambda: self._cpu_seconds, limits.cpu_share, limits.cpu_burst_seconds)

    def resize(self, columns: int, rows: int) -> None:
        size = min(rows or 24, self._limits.rows), min(columns or 80, self._limits.columns)
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("HHHH", *size, 0, 0))

    def type(self, keys: bytes) -> None:
        """Keys that the app has no room for are dropped."""
        with suppress(OSError):
            os.write(self.terminal, keys)

    def tell(self, news: Welcome | float | bytes) -> None:
        self._news.put_nowait(framed(news))

    async def _pass_news_on(self) -> None:
        with suppress(OSError):
            while True:
                await asyncio.get_running_loop().sock_sendall(self._line, await self._news.get())

    async def _listen(self) -> None:
        """Until the process has ended."""
        receive = asyncio.get_running_loop().sock_recv
        with suppress(OSError, struct.error, psutil.Error):
            self._process = psutil.Process(*NUMBER.unpack(await receive(self._line, NUMBER.size)))
            while word := await receive(self._line, 1):
                self.wants_scene |= word == WANTS_SCENE
                self._has_quit |= word == QUITS

    def enforce_limits(self) -> bool:
        """Suspend or resume its processes by their use of the CPU. False if they are too large."""
        processes = self._processes()
        seconds = 0.0
        memory = 0
        for process in processes:
            with suppress(psutil.Error):
                # These include the children that have ended.
                seconds += sum(process.cpu_times()[:4])
                sizes = process.memory_info()
                # The libraries that workers share with the app count once.
                memory += sizes.rss - getattr(sizes, "shared", 0) * (process is not self._process)
        self._cpu_seconds = max(seconds, self._cpu_seconds)
        was_suspended = self._suspended
        self._suspended = bool(self._cpu.delay())
        for process in processes if was_suspended or self._suspended else ():
            with suppress(psutil.Error):
                process.suspend() if self._suspended else process.resume()
        return memory <= self._limits.memory_bytes

    def _processes(self) -> list[psutil.Process]:
        """Finding descendants takes a look at every process of the machine."""
        with suppress(psutil.Error):
            if self._process and self._has_workers:
                return [self._process, *self._process.children(recursive=True)]
        return [self._process] if self._process else []

    async def end(self, patience: float) -> bool:
        """Wait this long for it to end, then kill it: it has nothing to save. Had it quit?"""
        await asyncio.wait([self._listening], timeout=patience)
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
