"""The log in which a command's processes note what a script does to files."""

import errno
import json
import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, Self

from sim.platforms import lock, unlock

Kind = Literal[
    # What a note says of its path.
    "working",  # It is the command's working folder. This note comes first.
    "copies",  # It is the folder of the command's copies. This note comes second.
    "ours",  # It is a folder in which the command stores results.
    "listed",  # It is a folder, and the details are all the names that it had.
    "new",  # The script has made it.
    "earlier",  # It was there before, whatever a listing says.
    "kept",  # We keep a copy of it. If it has other names, the detail stands for them all.
    # For these, the path is only the name of a file's guard in one worker.
    "trusted",  # The file was written for us.
    "listening",  # The worker waits for the file's first algorithm.
    "listened",  # It waits no longer.
    "optimising",  # A child of the worker has set up an algorithm.
]


class Note(NamedTuple):
    kind: Kind
    path: Path
    nanoseconds: int
    details: Sequence[str] = ()


@dataclass(frozen=True)
class Log:
    """A temporary file with a note on each line."""

    file: Path

    @classmethod
    def start(cls) -> Self:
        descriptor, name = tempfile.mkstemp(prefix=f"nsga-lab-{os.getpid()}-", suffix=".notes")
        os.close(descriptor)
        return cls(Path(name))

    def add(self, kind: Kind, path: Path, details: Sequence[str] = ()) -> None:
        line = json.dumps([kind, str(path), time.time_ns(), *details]).encode() + b"\n"
        # Without O_CREAT, so that a worker which starts too late can change nothing.
        descriptor = os.open(self.file, os.O_WRONLY | os.O_APPEND)
        with os.fdopen(descriptor, "wb", buffering=0) as file:
            # On Windows, two processes that append at once can overwrite each other's lines.
            lock(descriptor, 0)
            try:
                size = os.fstat(descriptor).st_size
                if file.write(line) != len(line):
                    # A part of a line would spoil the next.
                    file.truncate(size)
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(self.file))
            finally:
                unlock(descriptor)

    def read(self, start: int = 0) -> tuple[list[Note], int]:
        """Return the notes from this byte on, and the byte after them."""
        with self.file.open("rb") as file:
            file.seek(start)
            lines = [line for line in file if line.endswith(b"\n")]
        notes = [
            Note(kind, Path(path), nanoseconds, details)
            for kind, path, nanoseconds, *details in map(json.loads, lines)
        ]
        return notes, start + sum(map(len, lines))

    def others(self) -> Iterator[tuple["Log", list[Note]]]:
        """Yield the logs of this user's other commands, which are running or were killed."""
        owner = self.file.stat().st_uid
        for file in self.file.parent.glob("nsga-lab-*-*.notes"):
            with suppress(OSError, ValueError):
                if file != self.file and file.lstat().st_uid == owner:
                    yield Log(file), Log(file).read()[0]

    @property
    def is_abandoned(self) -> bool:
        import psutil

        process, _, _ = self.file.name.removeprefix("nsga-lab-").partition("-")
        return not psutil.pid_exists(int(process))


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Keep this user's other commands from copying files, and from putting them back."""
    from platformdirs import user_cache_path

    with ExitStack() as stack:
        # Without a cache folder, only two changes in the very same moment are at risk.
        with suppress(OSError, RuntimeError):
            folder = user_cache_path("nsga-lab", ensure_exists=True)
            descriptor = stack.enter_context((folder / "copies.lock").open("ab")).fileno()
            lock(descriptor, 0)
            stack.callback(unlock, descriptor)
        yield


def wait_for_the_clock() -> None:
    """Let all later notes have a later time. Windows' clock ticks only 64 times a second."""
    time.sleep(time.get_clock_info("time").resolution)
