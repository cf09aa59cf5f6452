"""The life of a worker: it calls what it is asked to, on its main thread, and sends the result.

Requests come on its standard input and replies leave on its standard output. Both are set aside
first, so that the user's code reads nothing, and prints to standard error.
"""

import atexit
import gc
import io
import os
import pickle
import sys
import time
import traceback
from contextlib import suppress
from threading import Thread
from typing import BinaryIO, NoReturn

from sim.user_code import CodeError

PROGRESS = "progress"
DONE = "done"
NOTE_SECONDS = 0.05
# For the user's own clean-up, once the parent has gone.
GRACE_SECONDS = 1.0

_BUFFERED = io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom
_pipes: list[BinaryIO] = []
_noted_at = [0.0]


def is_worker() -> bool:
    return bool(_pipes)


def note_progress(evaluations: int) -> None:
    if time.monotonic() > _noted_at[0] + NOTE_SECONDS:
        _noted_at[0] = time.monotonic()
        _send(PROGRESS, evaluations)


def answer_and_stay(reply: object) -> NoReturn:
    """Serve on from here. The user's code that led here never goes on, not even to clean up."""
    _send(DONE, reply)
    _serve()
    for file in [each for each in gc.get_objects() if type(each) in _BUFFERED]:
        with suppress(OSError, ValueError):
            file.flush()
    _end()


def _send(kind: str, value: object) -> None:
    try:
        _pipes[1].write(pickle.dumps((kind, value, sum(os.times()[:4]))))
        _pipes[1].flush()
    except OSError:
        _end()


def _serve() -> None:
    while True:
        try:
            function, arguments = pickle.load(_pipes[0])
        except EOFError:
            return
        try:
            reply = function(*arguments)
        except (ValueError, OSError, MemoryError) as error:
            reply = CodeError(str(error) or "there is not enough memory for this")
        except Exception:
            reply = RuntimeError(traceback.format_exc())
        _send(DONE, reply)


def _end() -> NoReturn:
    end_descendants(os.getpid())
    os._exit(0)


def end_descendants(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                # It ends by itself, after it has removed the semaphores of a process pool.
                if "resource_tracker" not in " ".join(child.cmdline()):
                    child.kill()


def _end_with(parent: int) -> None:
    import psutil

    with suppress(psutil.Error):
        psutil.Process(parent).wait()
    time.sleep(GRACE_SECONDS)
    _end()


def _forget_pipes() -> None:
    """A forked child that kept them would hide this process's end from the parent."""
    for pipe in _pipes:
        os.dup2(0, pipe.fileno(), inheritable=False)
    _pipes.clear()


def main() -> None:
    _pipes.extend([os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")])
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_forget_pipes)
    # Now, before a neighbour of the user's file can hide it.
    import psutil  # noqa: F401

    Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    # Registered first, so it runs after the user's own handlers.
    atexit.register(end_descendants, os.getpid())
    _serve()
