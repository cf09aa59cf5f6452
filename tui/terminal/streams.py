"""Keeping what a user's own code prints out of our data and off the screen."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from sim.platforms import IS_WINDOWS

try:
    import termios  # noqa: F401
except ImportError:
    IS_POSIX = False
else:
    IS_POSIX = True

_set_aside: list[TextIO] = []


def output() -> TextIO:
    """Return the standard output that the process was started with."""
    return _set_aside[0] if _set_aside else sys.stdout


def print_remark(line: str) -> None:
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        # The terminal has gone. What remains to be saved must still be saved.
        discard(sys.stderr.fileno())


def divert_prints() -> None:
    """Keep standard output for `output()`. Send all else, also from C, to standard error."""
    if _set_aside:
        return
    sys.stdout.flush()
    copy = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors=sys.stdout.errors)
    _set_aside.append(copy)
    os.dup2(2, 1)
    sys.stdout = sys.stderr


def read_keys_from_terminal() -> None:
    """Make the terminal of standard output our standard input too."""
    name = "CONIN$" if IS_WINDOWS else os.ttyname(1)
    os.dup2(os.open(name, os.O_RDWR), 0)


def discard(*descriptors: int) -> None:
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nowhere, descriptor)
    os.close(nowhere)


@contextmanager
def prints_discarded() -> Iterator[None]:
    """Discard all prints while a full screen is drawn on `output()`."""
    errors = os.dup(2)
    discard(1, 2)
    try:
        yield
    finally:
        for descriptor in (1, 2):
            os.dup2(errors, descriptor)
        os.close(errors)
