"""A process of its own for a user's code, as its parent sees it."""

import codecs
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

from sim.platforms import IS_WINDOWS, without_terminal
from sim.user_code.descriptions import UserCode
from sim.user_code.errors import CodeError
from sim.user_code.messages import Call, CallProgress, Reply, read_message
from sim.user_code.serving import GRACE_SECONDS, end_descendants

Result = TypeVar("Result")
# Called now and then while a user's code works, with its run's evaluations so far. It may raise to
# interrupt the run, which can then be advanced again.
Watch = Callable[[int], object]

POLL_SECONDS = 0.03
WINDOWS_FAULTS = 0x80000000
_START = "import sys; sys.path[:] = sys.argv[2:]; from sim.user_code.serving import main; main()"
_connections: weakref.WeakSet["_Connection"] = weakref.WeakSet()
_cpu_seconds: dict[int, float] = {}


def cpu_seconds() -> float:
    """Return what all workers of this process have used, by their latest messages."""
    return sum(list(_cpu_seconds.values()))


def close_all() -> None:
    """Return once all workers have ended, also those that another thread is closing."""
    for connection in list(_connections):
        connection.close()


def is_any_alive() -> bool:
    return any(connection.process.poll() is None for connection in list(_connections))


class _Connection:
    """What the listening threads hold on to. They must not keep the `Worker` alive."""

    def __init__(self, title: str, folder: str) -> None:
        paths = [str(Path(path).absolute()) for path in (*sys.path, str(Path(__file__).parents[2]))]
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _START, str(os.getpid()), *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=folder,
            **without_terminal(),
        )
        self.title = title
        self.parent = os.getpid()
        self.progress = 0
        self.lock = Lock()
        self.awaited: deque[Future[Any]] = deque()
        self.final_error: CodeError | None = None
        self._printer = Thread(target=self._pass_prints_on, daemon=True)
        self._printer.start()
        Thread(target=self._listen, daemon=True).start()

    def _pass_prints_on(self) -> None:
        """Copy its prints to wherever our own standard error leads just now."""
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        with self.process.stderr as prints:
            while data := prints.read1():
                with suppress(OSError, ValueError):
                    if IS_WINDOWS:
                        # A console there takes text and not bytes. The app replaces this stream.
                        print(
                            decoder.decode(data).replace("\r\n", "\n"),
                            end="",
                            file=sys.stderr,
                            flush=True,
                        )
                    else:
                        os.write(2, data)

    def _listen(self) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as replies:
            while True:
                self._receive(read_message(replies))
        self.close()
        status = self.process.returncode
        if status < 0:
            ending = f"crashed ({signal.strsignal(-status)})"
        elif status >= WINDOWS_FAULTS:
            ending = f"crashed (code {status:#x})"
        else:
            ending = f"ended with status {status}"
        with self.lock:
            self.final_error = CodeError(f"{self.title}: the process that ran it {ending}")
            while self.awaited:
                self.awaited.popleft().set_exception(self.final_error)

    def _receive(self, message: CallProgress | Reply) -> None:
        _cpu_seconds[self.process.pid] = message.cpu_seconds
        if isinstance(message, CallProgress):
            self.progress = message.evaluations
        elif isinstance(message.result, Exception):
            self.awaited.popleft().set_exception(message.result)
        else:
            self.awaited.popleft().set_result(message.result)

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
        self._connection = _Connection(title, folder)
        self.close = weakref.finalize(self, self._connection.close)
        # The users' files that it has loaded.
        self.loaded: set[UserCode] = set()
        _connections.add(self._connection)

    @property
    def is_alive(self) -> bool:
        connection = self._connection
        is_ours = connection.parent == os.getpid()
        return is_ours and connection.process.poll() is None and self.close.alive

    def ask(self, function: Callable[..., Result], *arguments: object) -> Future[Result]:
        """Have it call one of our functions, after those that it was asked before."""
        connection = self._connection
        request = pickle.dumps(Call(function, arguments))
        reply = Future[Result]()
        with connection.lock:
            if connection.final_error:
                raise connection.final_error
            connection.awaited.append(reply)
            # If it has ended, the listener says how.
            with suppress(OSError, ValueError):
                connection.process.stdin.write(request)
                connection.process.stdin.flush()
        return reply

    def call(
        self, function: Callable[..., Result], *arguments: object, watch: Watch | None = None
    ) -> Result:
        return self.wait_for(self.ask(function, *arguments), watch)

    def wait_for(self, reply: Future[Result], watch: Watch | None) -> Result:
        self._connection.progress = 0
        while True:
            with suppress(TimeoutError):
                return reply.result(POLL_SECONDS)
            if watch:
                watch(self._connection.progress)
