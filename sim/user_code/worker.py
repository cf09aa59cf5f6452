"""A process of its own for a user's code, as its parent sees it."""

import os
import pickle
import signal
import subprocess
import sys
import weakref
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread
from typing import Any, TypeVar

from sim.user_code import CodeError
from sim.user_code.serving import GRACE_SECONDS, PROGRESS, end_descendants

Result = TypeVar("Result")
# Called now and then while a user's code works, with its run's evaluations so far. It may raise to
# interrupt the run, which can then be advanced again.
Watch = Callable[[int], object]

POLL_SECONDS = 0.03
_START = "import sys; sys.path[:] = sys.argv[2:]; from sim.user_code.serving import main; main()"
_lines: weakref.WeakSet["_Line"] = weakref.WeakSet()
_cpu_seconds: dict[int, float] = {}


def cpu_seconds() -> float:
    """What all workers of this process have used, by their latest messages."""
    return sum(list(_cpu_seconds.values()))


def close_all() -> None:
    """Return once all workers have ended, also those that another thread is closing."""
    for line in list(_lines):
        line.close()


class _Line:
    """What the listening threads hold on to. They must not keep the `Worker` alive."""

    def __init__(self, title: str, folder: str) -> None:
        paths = [str(Path(path).absolute()) for path in (*sys.path, str(Path(__file__).parents[2]))]
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _START, str(os.getpid()), *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=folder,
            # Without a terminal, it can take neither our keys nor our Ctrl+C.
            start_new_session=True,
        )
        self.title = title
        self.parent = os.getpid()
        self.progress = 0
        self.lock = Lock()
        self.awaited: deque[Future[Any]] = deque()
        self.fate: CodeError | None = None
        self._printer = Thread(target=self._pass_prints_on, daemon=True)
        self._printer.start()
        Thread(target=self._listen, daemon=True).start()

    def _pass_prints_on(self) -> None:
        """To wherever our own standard error leads just now; the app discards it."""
        with self.process.stderr as prints:
            while text := prints.read1():
                with suppress(OSError):
                    os.write(2, text)

    def _listen(self) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as replies:
            while True:
                kind, value, _cpu_seconds[self.process.pid] = pickle.load(replies)
                if kind == PROGRESS:
                    self.progress = value
                elif isinstance(value, Exception):
                    self.awaited.popleft().set_exception(value)
                else:
                    self.awaited.popleft().set_result(value)
        self.close()
        status = self.process.returncode
        how = (
            f"crashed ({signal.strsignal(-status)})"
            if status < 0
            else f"ended with status {status}"
        )
        with self.lock:
            self.fate = CodeError(f"{self.title}: the process that ran it {how}")
            while self.awaited:
                self.awaited.popleft().set_exception(self.fate)

    def close(self) -> None:
        if self.parent != os.getpid():
            return
        with suppress(OSError):
            self.process.stdin.close()
        try:
            self.process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            end_descendants(self.process.pid)
            self.process.kill()
        # After a crash, the only way to its children is their group.
        if self.process.wait() and hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self._printer.join(0.1)


class Worker:
    """It ends when it is closed or forgotten, and at the latest with its parent."""

    def __init__(self, title: str, folder: str) -> None:
        self._line = _Line(title, folder)
        self.close = weakref.finalize(self, self._line.close)
        # The users' files that it has loaded.
        self.loaded: set[object] = set()
        _lines.add(self._line)

    @property
    def is_alive(self) -> bool:
        line = self._line
        return line.parent == os.getpid() and line.process.poll() is None and self.close.alive

    def ask(self, function: Callable[..., Result], *arguments: object) -> Future[Result]:
        """Have it call one of our functions, after those that it was asked before."""
        line = self._line
        request = pickle.dumps((function, arguments))
        reply = Future[Result]()
        with line.lock:
            if line.fate:
                raise line.fate
            line.awaited.append(reply)
            # If it has ended, the listener says how.
            with suppress(OSError, ValueError):
                line.process.stdin.write(request)
                line.process.stdin.flush()
        return reply

    def call(
        self, function: Callable[..., Result], *arguments: object, watch: Watch | None = None
    ) -> Result:
        return self.wait_for(self.ask(function, *arguments), watch)

    def wait_for(self, reply: Future[Result], watch: Watch | None) -> Result:
        self._line.progress = 0
        while True:
            with suppress(TimeoutError):
                return reply.result(POLL_SECONDS)
            if watch:
                watch(self._line.progress)
