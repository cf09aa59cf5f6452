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

VISIT = b"v"
HOLD = b"h"
COMPILING = b"c"
READY = b"r"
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


def _from_anywhere(paths: str) -> str:
    """A relative path would mean another place in the guests' folder."""
    return os.pathsep.join(path and str(Path(path).absolute()) for path in paths.split(os.pathsep))


class Forker:
    def __init__(self, has_users_code: bool) -> None:
        """The host's own code needs the host's folder and PATH, for what it opens and starts."""
        self.has_users_code = has_users_code
        self._start()

    def _start(self) -> None:
        names = [*_INHERITED, *["PATH"] * self.has_users_code]
        environment = {n: _from_anywhere(os.environ[n]) for n in names if n in os.environ}
        environment["NSGA_LAB_COMPILER"] = os.environ.get("NSGA_LAB_COMPILER", "")
        environment |= {"PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
        self._control, theirs = socket.socketpair()
        self._control.setblocking(False)
        self._is_ready = False
        with theirs:
            self._process = psutil.Popen(
                [sys.executable, "-P", "-B", "-m", "tui.ssh.guest", str(theirs.fileno())],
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
        while (word := await asyncio.get_running_loop().sock_recv(self._control, 1)) == COMPILING:
            compiling()
        if word != READY:
            raise ValueError("the simulator could not be loaded for guests; try nsga-lab itself")
        self._is_ready = True

    def ask(self, request: bytes, *descriptors: int) -> None:
        """The request waits in line for as long as the process is loading."""
        if self._process.poll() is not None:
            self._control.close()
            self._start()
        socket.send_fds(self._control, [request], descriptors)

    def close(self) -> None:
        """A process that is ready first does what it was asked."""
        self._control.close()
        with suppress(psutil.Error):
            if not self._is_ready:
                for process in (*self._process.children(), self._process):
                    process.kill()
            self._process.wait(5)
