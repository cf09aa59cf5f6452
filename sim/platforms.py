"""What differs between Windows and other systems, apart from the terminal."""

import errno
import os
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

IS_WINDOWS = sys.platform == "win32"
# Windows would give a pipe or a redirection a code page that lacks most letters. None keeps the
# locale's encoding.
STREAM_ENCODING = "utf-8" if IS_WINDOWS else None
# On Windows, Ctrl+C does not end a wait. So the main thread never waits for longer at a time.
SHORT_WAIT_SECONDS = 0.05
# Far beyond any data, since Windows would keep others from reading a locked byte.
_LOCKED_BYTE = 2**30


def shell_word(text: str) -> str:
    """Quote a text for the user's shell. On Windows, both cmd and PowerShell take double quotes."""
    if not IS_WINDOWS:
        return shlex.quote(text)
    if re.fullmatch(r"[\w.:/\\+=-]+", text):
        return text
    # Backslashes are literal, except before a quotation mark.
    escaped = re.sub(
        r'(\\*)("|\Z)', lambda found: 2 * found[1] + found[2].replace('"', '\\"'), text
    )
    return f'"{escaped}"'


def shell_command(words: Iterable[str]) -> str:
    return " ".join(map(shell_word, words))


def split_words(text: str) -> list[str]:
    """Split what a user has typed as a shell would. On Windows, a backslash belongs to a path."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if IS_WINDOWS:
        lexer.escape = ""
    return list(lexer)


def without_terminal() -> dict[str, Any]:
    """Return the options of `Popen` for a process that gets neither our keys nor our Ctrl+C."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def wait_for_process(process: "subprocess.Popen[bytes]", seconds: float) -> None:
    """Wait until it has ended, but no longer than this."""
    give_up_at = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < give_up_at:
        time.sleep(SHORT_WAIT_SECONDS)


def is_closed_pipe(error: OSError) -> bool:
    is_windows_way = IS_WINDOWS and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_windows_way


def lock(descriptor: int, number: int) -> None:
    """Wait for one of a file's locks, and take it.

    Windows does not notice when two processes wait for each other. So there a file has one lock
    for all numbers, which a process must not ask for twice.
    """
    if sys.platform == "win32":
        import msvcrt

        os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
        while True:
            with suppress(PermissionError):
                return msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            time.sleep(0.002)
    else:
        import fcntl

        # The system refuses a lock for which two processes would wait on each other for ever.
        with suppress(OSError):
            fcntl.lockf(descriptor, fcntl.LOCK_EX, 1, number)


def unlock(descriptor: int) -> None:
    """Give up all locks that this process has of a file."""
    if sys.platform == "win32":
        import msvcrt

        os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        with suppress(OSError):
            fcntl.lockf(descriptor, fcntl.LOCK_UN)
