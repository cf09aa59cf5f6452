"""Letting workers take turns with a file that a user's function rewrites.

Such a function writes a simulator's input, starts the simulator and reads its output. Two workers
that did so at once would get each other's results. So a worker locks each file that it is about to
overwrite, until that call of the function has returned.

What the simulator writes is not announced. So a worker also locks the folder in which it starts a
program, unless its last such call has read no fresh file that another worker could have written.
"""

import os
import re
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sim.platforms import IS_WINDOWS, lock, unlock

_TEMPORARY_EVENTS = ("tempfile.mkstemp", "tempfile.mkdtemp")
EVENTS = ("open", "os.rename", "subprocess.Popen", "os.system", *_TEMPORARY_EVENTS)
# Of the clock by which files are dated, in nanoseconds. That of FAT is the coarsest.
TICK = 2 * 10**9


@dataclass
class _Programs:
    """What is known of those that the function starts."""

    may_collide: bool = True
    # These two are about the present call.
    first_start: int | None = None
    has_shared_output: bool = False
    # No other worker has these names.
    temporary_paths: set[str] = field(default_factory=set)


@dataclass
class _Locks:
    # One file serves all of a user's processes: a byte of it stands for each path.
    descriptor: int | None = None
    are_held: bool = False


_locks = _Locks()
_programs = _Programs()


def begin_taking_turns() -> None:
    from platformdirs import user_cache_path

    with suppress(OSError, RuntimeError):
        folder = user_cache_path("nsga-lab", ensure_exists=True)
        _locks.descriptor = os.open(folder / "files.lock", os.O_WRONLY | os.O_CREAT)


def stop_taking_turns() -> None:
    """A forked child must not wait for a lock that its parent holds."""
    _locks.descriptor = None


def see_event(event: str, arguments: tuple[Any, ...]) -> None:
    """Wait for our turn if this audit event announces that a file may be overwritten."""
    if _locks.descriptor is None:
        return
    if event == "os.rename":
        _wait_for_turn(arguments[1])
    elif event == "open" and _overwrites(arguments[2]):
        _wait_for_turn(arguments[0])
    elif event == "open" and _programs.first_start and not _programs.has_shared_output:
        is_read = not arguments[2] & os.O_WRONLY
        _programs.has_shared_output = is_read and _is_shared_output(arguments[0])
    elif event == "subprocess.Popen":
        _before_program(arguments[2] or os.curdir)
    elif event == "os.system":
        _before_program(os.curdir)
    elif event in _TEMPORARY_EVENTS:
        _programs.temporary_paths.add(os.path.realpath(os.fsdecode(arguments[0])))


def end_call() -> None:
    if _programs.first_start:
        _programs.may_collide = _programs.has_shared_output
    end_turn()
    _programs.temporary_paths = set(filter(os.path.exists, _programs.temporary_paths))


def end_turn() -> None:
    _programs.first_start = None
    _programs.has_shared_output = False
    if _locks.are_held and _locks.descriptor is not None:
        _locks.are_held = False
        unlock(_locks.descriptor)


def _before_program(folder: Any) -> None:
    if _programs.may_collide:
        _wait_for_turn(folder)
    _programs.first_start = _programs.first_start or time.time_ns()


def _is_shared_output(name: Any) -> bool:
    if isinstance(name, int):
        return False
    path = Path(os.path.realpath(os.fsdecode(name)))
    is_temporary = not _programs.temporary_paths.isdisjoint(map(str, [path, *path.parents]))
    is_ours = is_temporary or str(os.getpid()) in re.findall(r"\d+", str(path))
    if is_ours or path.suffix == ".pyc" or _is_the_systems(os.fsencode(path)):
        return False
    try:
        return path.stat().st_mtime_ns >= (_programs.first_start or 0) - TICK
    except OSError:
        return False


def _is_the_systems(path: bytes) -> bool:
    """Devices such as /dev/null hold nothing."""
    return path.startswith((b"/dev/", b"/proc/", b"/sys/")) and not path.startswith(b"/dev/shm/")


def _overwrites(flags: int) -> bool:
    return bool(flags & (os.O_WRONLY | os.O_RDWR)) and not flags & (os.O_APPEND | os.O_EXCL)


def _wait_for_turn(name: Any) -> None:
    if _locks.descriptor is None or isinstance(name, int):
        return
    path = os.fsencode(os.path.realpath(name))
    if _is_the_systems(path):
        return
    if not (IS_WINDOWS and _locks.are_held):
        _locks.are_held = True
        lock(_locks.descriptor, zlib.crc32(path))
