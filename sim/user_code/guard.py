"""Watching what a user's script does to files, so that no earlier file is lost.

Python's audit events announce each change before it is made. The change is then let through,
because a simulator may be about to read that file.
"""

import os
import shutil
import stat
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sim.files import replacing
from sim.user_code import turns
from sim.user_code.errors import CodeError
from sim.user_code.ledger import KEPT_FOLDER, Ledger
from sim.user_code.notes import one_at_a_time, wait_for_the_clock

# Of one file, or of a folder that is moved or removed as a whole.
MAX_BYTES = 2_000_000_000
_EVENTS = frozenset(["open", "os.truncate", "os.remove", "os.rename", "os.mkdir", "shutil.rmtree"])
_WRITING = os.O_WRONLY | os.O_RDWR
_thread = threading.local()


@contextmanager
def _unwatched() -> Iterator[None]:
    """Our own work on files raises events too."""
    _thread.is_unwatched = True
    try:
        yield
    finally:
        _thread.is_unwatched = False


class Guard:
    """There is one for each file that is loaded. It watches until it is stopped."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._started_at = time.time()
        self._skipped_folders = _folders_without_results(ledger.working_folder)
        # The files of code that means its writes, such as a rule beside a script.
        self.trusted_files: set[str] = set()
        self._new: set[Path] = set()
        self._appended: set[Path] = set()
        self._our_folders: set[Path] = set()
        self._copies: list[Path] = []
        self._read_until = 0

    def see(self, event: str, arguments: tuple[Any, ...]) -> None:
        is_reading = event == "open" and not arguments[2] & _WRITING
        if is_reading or isinstance(arguments[0], int):
            return
        try:
            with _unwatched():
                if not self._is_called_by_trusted_code():
                    with one_at_a_time():
                        self._prepare_for(event, arguments)
        except OSError as error:
            raise _refusal(arguments[0], error.strerror or str(error)) from None

    def drop_copies(self) -> None:
        """Let the changes so far stand."""
        with _unwatched():
            for copy in self._copies:
                copy.unlink(missing_ok=True)

    def _is_called_by_trusted_code(self) -> bool:
        frames = traceback.walk_stack(sys._getframe()) if self.trusted_files else ()
        return any(frame.f_code.co_filename in self.trusted_files for frame, _ in frames)

    def _prepare_for(self, event: str, arguments: tuple[Any, ...]) -> None:
        # A name that counts from an open folder, which has a descriptor of 0 or more, cannot be
        # followed. `shutil.rmtree` uses those, but has an event of its own.
        match event, arguments:
            case "open", (name, _, flags) if flags & os.O_APPEND and not flags & os.O_TRUNC:
                self._before_appending(_followed(name))
            case "open" | "os.truncate", (name, *_):
                self._before_overwriting(_followed(name))
            case "os.remove" | "shutil.rmtree", (name, -1 | None) | (name,):
                self._before_removing(_unfollowed(name))
            case "os.rename", (source, destination, -1, -1):
                self._before_removing(_unfollowed(source))
                self._before_overwriting(_unfollowed(destination))
            case "os.mkdir", (name, _, -1) if not os.path.lexists(name):
                self._before_overwriting(_unfollowed(name))

    def _before_appending(self, path: Path) -> None:
        if not path.exists():
            self._before_overwriting(path)
        elif path not in self._appended and self._may_be_earlier(path):
            self._ledger.log.add("appended", path)
            self._appended.add(path)

    def _before_overwriting(self, path: Path) -> None:
        if not self._may_be_earlier(path):
            return
        if os.path.lexists(path):
            self._keep(path, [path])
        else:
            self._ledger.log.add("new", path)
            self._new.add(path)

    def _before_removing(self, path: Path) -> None:
        if self._ledger.folder.is_relative_to(path) and self._ledger.folder.exists():
            raise _refusal(path, "it holds the copies of your earlier files")
        self._read_log()
        if any(folder.is_relative_to(path) for folder in self._our_folders):
            raise CodeError(
                f"your script was stopped from removing {path}, because --out lies there. "
                "Choose another folder for --out"
            )
        if not (os.path.lexists(path) and self._may_be_earlier(path)):
            return
        files = [path]
        if path.is_dir() and not path.is_symlink():
            files = [file for file in path.rglob("*") if self._may_be_earlier(file)]
        # A file that has appeared meanwhile is the output of a program that the script started.
        earlier = [
            file
            for file in files
            if file in self._appended or file.lstat().st_mtime < self._started_at
        ]
        self._keep(path, earlier)

    def _may_be_earlier(self, path: Path) -> bool:
        if path in self._new or "__pycache__" in path.parts:
            return False
        if path.is_relative_to(self._ledger.folder):
            raise CodeError(
                f"your script was stopped from changing {path}, which is our copy of an earlier "
                f"file. Let it leave out the folder {KEPT_FOLDER}"
            )
        self._read_log()
        places = {path, *path.parents}
        return places.isdisjoint(self._skipped_folders) and not places & self._new

    def _read_log(self) -> None:
        """Learn what the command's other processes have noted."""
        notes, self._read_until = self._ledger.log.read(self._read_until)
        for kind, path, _ in notes:
            if kind == "new":
                self._new.add(path)
            elif kind == "appended":
                self._appended.add(path)
            elif kind == "ours":
                self._our_folders.add(path)

    def _keep(self, changed: Path, paths: list[Path]) -> None:
        files = [
            path
            for path in paths
            if stat.S_IFMT(path.lstat().st_mode) in (stat.S_IFREG, stat.S_IFLNK)
            and not os.path.lexists(self._ledger.before(path))
        ]
        if sum(file.lstat().st_size for file in files) > MAX_BYTES:
            raise _refusal(changed, f"it is larger than {MAX_BYTES / 1e9:g} GB")
        for file in files:
            self._ledger.log.add("kept", file)
            self._copy(file, self._ledger.before(file))
        if files:
            wait_for_the_clock()

    def _copy(self, file: Path, copy: Path) -> None:
        """Of two workers that copy at once, the first to finish counts: nobody had written yet."""
        copy.parent.mkdir(parents=True, exist_ok=True)
        self._copies.append(copy)
        if file.is_symlink():
            with suppress(FileExistsError):
                copy.symlink_to(file.readlink())
            return
        with file.open("rb") as source, replacing(copy, only_if_new=True) as destination:
            shutil.copyfileobj(source, destination)
            destination.flush()
            shutil.copystat(file, destination.name)


# The last one watches. An audit hook cannot be removed, so there is one for all of them.
_guards: list[Guard] = []
_is_hooked = threading.Event()


def start_guard(ledger: Ledger) -> Guard:
    if not _is_hooked.is_set():
        _is_hooked.set()
        sys.addaudithook(_audit)
    _guards.append(Guard(ledger))
    return _guards[-1]


def stop_guard(guard: Guard) -> None:
    _guards.remove(guard)


def trust(guard: Guard, files: set[str]) -> None:
    """Let the writes of the file that was loaded under this guard stand, now and later."""
    stop_guard(guard)
    guard.drop_copies()
    for other in _guards:
        other.trusted_files |= files


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "_winapi.CopyFile2":
        # On Windows, `shutil.copy2` has the system write the file, and opens nothing itself.
        event = "open"
        arguments = (arguments[1], "w", os.O_WRONLY | os.O_TRUNC)
    if event not in _EVENTS or vars(_thread).get("is_unwatched"):
        return
    if _guards:
        _guards[-1].see(event, arguments)
    turns.see_event(event, arguments)


def _followed(name: Any) -> Path:
    return Path(os.path.realpath(os.fsdecode(name)))


def _unfollowed(name: Any) -> Path:
    """Removing or renaming a link leaves alone what it leads to."""
    path = Path(os.fsdecode(name))
    return _followed(path) if path.name in ("", "..") else _followed(path.parent) / path.name


def _folders_without_results(working_folder: Path) -> set[Path]:
    """Return the system's own folders, and those in which libraries keep their caches."""
    from platformdirs import user_cache_path

    folders = {Path("/dev"), Path("/proc"), Path("/sys")}
    with suppress(RuntimeError):
        folders.add(_followed(user_cache_path()))
    return {folder for folder in folders if not working_folder.is_relative_to(folder)}


def _refusal(name: Any, reason: str) -> CodeError:
    return CodeError(
        f"your script was stopped from changing {os.fsdecode(name)}, because no copy can be "
        f"kept: {reason}. Move that out of its way, or run it in another folder"
    )
