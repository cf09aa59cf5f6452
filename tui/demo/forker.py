"""The server's handle on the process that guests are forked from.

The fork server of `multiprocessing` would pass on the host's environment, with its secrets.
"""

import asyncio
import os
import socket
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from sim.errors import InputError

VISIT = b"v"
HOLD = b"h"
COMPILING = b"c"
READY = b"r"
WITH_CROSSOVER = "with-crossover"
# What Python may need to find its packages and the kernel. Nothing else of the host's environment
# is passed on, and nothing at all of a guest's.
_INHERITED = (
    "HOME",
    "PYTHONPATH",
    "PYTHONHOME",
    "LD_LIBRARY_PATH",
    "XDG_CACHE_HOME",
    "NUMBA_CACHE_DIR",
)


def _made_absolute(paths: str) -> str:
    """Make a list of paths absolute: a relative one would mean another place for the guests."""
    absolute = [str(Path(path).absolute()) if path else "" for path in paths.split(os.pathsep)]
    return os.pathsep.join(absolute)


def _guest_environment(has_users_code: bool) -> dict[str, str]:
    names = list(_INHERITED)
    if has_users_code:
        names.append("PATH")
    environment = {name: _made_absolute(os.environ[name]) for name in names if name in os.environ}
    environment["NSGA_LAB_COMPILER"] = os.environ.get("NSGA_LAB_COMPILER", "")
    environment["PYTHONUTF8"] = "1"
    # Threads do not survive a fork. The last two are for macOS, whose NumPy uses Accelerate, and
    # whose libraries would otherwise end a forked process when it first uses them.
    environment["OPENBLAS_NUM_THREADS"] = "1"
    environment["VECLIB_MAXIMUM_THREADS"] = "1"
    environment["OBJC_DISABLE_INITIALIZE_FORK_SAFETY"] = "YES"
    return environment


class Forker:
    def __init__(self, has_users_code: bool, with_crossover: bool) -> None:
        self._with_crossover = with_crossover
        # The host's own code needs the host's folder and PATH, for what it opens and starts.
        self.has_users_code = has_users_code
        self._start()

    def _start(self) -> None:
        environment = _guest_environment(self.has_users_code)
        self._control, theirs = socket.socketpair()
        self._control.setblocking(False)
        self._is_ready = False
        options = [WITH_CROSSOVER] if self._with_crossover else []
        with theirs:
            self._process = psutil.Popen(
                [
                    sys.executable,
                    "-P",
                    "-B",
                    "-m",
                    "tui.demo.guest",
                    str(theirs.fileno()),
                    *options,
                ],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                # Tracebacks go here.
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=environment,
                cwd=None if self.has_users_code else "/",
                start_new_session=True,
            )

    async def ready(self, compiling: Callable[[], object]) -> None:
        """Wait until the process has loaded. Call `compiling` when it says that it compiles."""
        loop = asyncio.get_running_loop()
        word = await loop.sock_recv(self._control, 1)
        while word == COMPILING:
            compiling()
            word = await loop.sock_recv(self._control, 1)
        if word != READY:
            raise InputError("the simulator could not be loaded for guests; try nsga-lab itself")
        self._is_ready = True

    def ask(self, request: bytes, *descriptors: int) -> None:
        """Send a request, which waits in line for as long as the process is loading."""
        if self._process.poll() is not None:
            self._control.close()
            self._start()
        socket.send_fds(self._control, [request], descriptors)

    def close(self) -> None:
        """End the process. One that is ready first does what it was asked."""
        self._control.close()
        with suppress(psutil.Error):
            if not self._is_ready:
                for child in self._process.children():
                    child.kill()
                self._process.kill()
            self._process.wait(5)
