"""Letting workers take turns with a file that a user's function rewrites.

Such a function writes a simulator's input, starts the simulator and reads its output. Two workers
that did so at once would get each other's results. So a worker locks each file that it is about to
overwrite, until that call of the function has returned.
"""

import os
import zlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sim.platforms import IS_WINDOWS, lock, unlock


@dataclass
class _Locks:
    # One file serves all of a user's processes: a byte of it stands for each path.
    descriptor: int | None = None
    are_held: bool = False


_locks = _Locks()


def begin_taking_turns() -> None:
    from platformdirs import user_cache_path

    with suppress(OSError, RuntimeError):
        folder = user_cache_path("nsga-lab", ensure_exists=True)
        _locks.descriptor = os.open(folder / "files.lock", os.O_WRONLY | os.O_CREAT)


def stop_taking_turns() -> None:
    """A forked child must not wait for a lock that its parent holds."""
    _locks.descriptor = None


def see_event(event: str, arguments: tuple[Any, ...]) -> None:
    """Wait for our turn if this audit event announces that a file will be overwritten."""
    if event == "os.rename":
        _wait_for_turn(arguments[1])
    elif event == "open" and _overwrites(arguments[2]):
        _wait_for_turn(arguments[0])


def end_turn() -> None:
    if _locks.are_held and _locks.descriptor is not None:
        _locks.are_held = False
        unlock(_locks.descriptor)


def _overwrites(flags: int) -> bool:
    return bool(flags & (os.O_WRONLY | os.O_RDWR)) and not flags & (os.O_APPEND | os.O_EXCL)


def _wait_for_turn(name: Any) -> None:
    if _locks.descriptor is None or isinstance(name, int):
        return
    path = os.fsencode(os.path.realpath(name))
    # Devices such as /dev/null hold nothing.
    if path.startswith(b"/dev/") and not path.startswith(b"/dev/shm/"):
        return
    if not (IS_WINDOWS and _locks.are_held):
        _locks.are_held = True
        lock(_locks.descriptor, zlib.crc32(path))
