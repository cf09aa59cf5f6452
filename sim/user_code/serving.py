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
from dataclasses import dataclass
from threading import Thread
from typing import BinaryIO, NoReturn

from sim.errors import InputError, RemoteCrash
from sim.platforms import STREAM_ENCODING
from sim.user_code import turns
from sim.user_code.errors import CodeError
from sim.user_code.messages import Call, CallProgress, Reply, encode

SECONDS_BETWEEN_PROGRESS = 0.05
# For the user's own clean-up, once the parent has gone.
GRACE_SECONDS = 1.0

_BUFFERED_FILES = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)


@dataclass
class _Pipes:
    requests: BinaryIO
    replies: BinaryIO
    progress_sent_at: float = 0.0


_pipes: _Pipes | None = None


def is_worker() -> bool:
    return _pipes is not None


def note_progress(evaluations: int) -> None:
    """Call this between two calls of a user's function."""
    turns.end_call()
    if _pipes and time.monotonic() > _pipes.progress_sent_at + SECONDS_BETWEEN_PROGRESS:
        _pipes.progress_sent_at = time.monotonic()
        _send(CallProgress(evaluations, _cpu_seconds()))


def answer_and_stay(result: object) -> NoReturn:
    """Serve on from here. The user's code that led here never goes on, not even to clean up."""
    _send(Reply(result, _cpu_seconds()))
    _serve()
    for file in [each for each in gc.get_objects() if type(each) in _BUFFERED_FILES]:
        with suppress(OSError, ValueError):
            file.flush()
    _end()


def _cpu_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def _send(message: CallProgress | Reply) -> None:
    assert _pipes
    turns.end_turn()
    try:
        _pipes.replies.write(encode(message))
        _pipes.replies.flush()
    except OSError:
        _end()


def _serve() -> None:
    assert _pipes
    while True:
        try:
            request: Call = pickle.load(_pipes.requests)
        except EOFError:
            return
        try:
            result = request.function(*request.arguments)
        except (InputError, OSError, MemoryError) as error:
            result = CodeError(str(error) or "there is not enough memory for this")
        except Exception:
            result = RemoteCrash(traceback.format_exc())
        _send(Reply(result, _cpu_seconds()))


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
    """Close them in a forked child, where they would hide this process's end from the parent."""
    global _pipes
    if _pipes:
        for pipe in (_pipes.requests, _pipes.replies):
            os.dup2(0, pipe.fileno(), inheritable=False)
        _pipes = None


def main() -> None:
    global _pipes
    _pipes = _Pipes(requests=os.fdopen(os.dup(0), "rb"), replies=os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding=STREAM_ENCODING, errors="backslashreplace")  # type: ignore[union-attr]
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_forget_pipes)
        os.register_at_fork(after_in_child=turns.stop_taking_turns)
    turns.begin_taking_turns()
    # Now, before a neighbour of the user's file can hide it.
    import psutil  # noqa: F401

    Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    # Registered first, so it runs after the user's own handlers.
    atexit.register(end_descendants, os.getpid())
    _serve()
