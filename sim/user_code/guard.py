"""Watching what a user's script does to files, so that no earlier file is lost.

Python's audit events announce each change before it is made. The change is then let through,
because a simulator may be about to read that file.
"""

import os
import shutil
import stat
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from sim.files import replacing
from sim.user_code import turns
from sim.user_code.errors import CodeError
from sim.user_code.ledger import KEPT_FOLDER, Ledger
from sim.user_code.listing import names_within
from sim.user_code.notes import one_at_a_time, wait_for_the_clock

# Of one file, or of a folder that is moved or removed as a whole.
MAX_BYTES = 2_000_000_000
_CHANGES = ("open", "os.truncate", "os.remove", "os.rename", "os.mkdir", "shutil.rmtree")
_GUARDED_EVENTS = frozenset([*_CHANGES, "subprocess.Popen", "os.system"])
_EVENTS = _GUARDED_EVENTS.union(turns.EVENTS)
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


class _Listing(NamedTuple):
    names: frozenset[str]
    nanoseconds: int


class Guard:
    """There is one for each file that is loaded. It watches until it is stopped."""

    def __init__(self, ledger: Ledger, name: Path) -> None:
        """The guards of the processes that the file starts have the same `name`."""
        self.ledger = ledger
        self.name = name
        self._skipped_folders = _folders_without_results(ledger.working_folder)
        # The files of code that means its writes, such as a rule beside a script.
        self.trusted_files: set[str] = set()
        self._is_trusted = False
        self._listings: dict[Path, _Listing] = {}
        # Where we have tried to list. A folder may have too many names.
        self._tops: set[Path] = set()
        self._new: set[Path] = set()
        self._earlier: set[Path] = set()
        # For each kept file that has several names, the name under which it was kept first.
        self._first_names: dict[str, Path] = {}
        self._our_folders: set[Path] = set()
        self._copies: list[Path] = []
        self._read_until = 0

    def see(self, event: str, arguments: tuple[Any, ...]) -> None:
        is_reading = event == "open" and not arguments[2] & _WRITING
        if is_reading or isinstance(arguments[0], int):
            return
        try:
            with _unwatched():
                self._read_log()
                if not (self._is_trusted or self._is_called_by_trusted_code()):
                    with one_at_a_time():
                        self._read_log()
                        self._prepare_for(event, arguments)
        except OSError as error:
            raise _refusal(arguments[0], error.strerror or str(error)) from None

    def list_folders(self) -> None:
        """Note the names in the places where a script's programs are likely to write."""
        with _unwatched(), one_at_a_time():
            self._read_log()
            self._list(self.ledger.working_folder)
            self._list(_followed(tempfile.gettempdir()), max_folders=1)

    def _list(self, top: Path, max_folders: int | None = None) -> None:
        is_new = not self._new.isdisjoint([top, *top.parents])
        if is_new or top in self._listings or top in self._tops:
            return
        self._tops.add(top)
        # Without a listing nothing is lost: every file then counts as earlier.
        with suppress(OSError):
            for folder, names in islice(names_within(top), max_folders):
                self.ledger.log.add("listed", folder, names)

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
            case "subprocess.Popen", (_, _, folder, _):
                self._list(_followed(folder or os.curdir))
            case "os.system", _:
                self._list(_followed(os.curdir))

    def _before_appending(self, path: Path) -> None:
        if not path.exists():
            self._before_overwriting(path)
        elif self._may_be_earlier(path) and not (path in self._earlier or self._has_appeared(path)):
            self.ledger.log.add("earlier", path)

    def _before_overwriting(self, path: Path) -> None:
        if not self._may_be_earlier(path):
            return
        if os.path.lexists(path):
            self._keep(path, [path])
        else:
            self.ledger.log.add("new", path)

    def _before_removing(self, path: Path) -> None:
        if self.ledger.folder.is_relative_to(path) and self.ledger.folder.exists():
            raise _refusal(path, "it holds the copies of your earlier files")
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
        self._keep(path, [file for file in files if not self._has_appeared(file)])

    def _has_appeared(self, file: Path) -> bool:
        """Return whether it is surely the output of a program that the script has started."""
        if file in self._earlier:
            return False
        for place in (file, *file.parents):
            if listing := self._listings.get(place.parent):
                # A date proves nothing. But an odd one shows that a file was moved here.
                is_fresh = (
                    listing.nanoseconds - turns.TICK <= file.lstat().st_mtime_ns <= time.time_ns()
                )
                return place.name not in listing.names and is_fresh
        return False

    def _may_be_earlier(self, path: Path) -> bool:
        if path in self._new or "__pycache__" in path.parts:
            return False
        if path.is_relative_to(self.ledger.folder):
            raise CodeError(
                f"your script was stopped from changing {path}, which is our copy of an earlier "
                f"file. Let it leave out the folder {KEPT_FOLDER}"
            )
        places = {path, *path.parents}
        return places.isdisjoint(self._skipped_folders) and not places & self._new

    def _read_log(self) -> None:
        """Learn what the command's other processes have noted."""
        notes, self._read_until = self.ledger.log.read(self._read_until)
        for note in notes:
            if note.kind == "listed":
                listing = _Listing(frozenset(note.details), note.nanoseconds)
                self._listings.setdefault(note.path, listing)
            elif note.kind == "new":
                self._new.add(note.path)
            elif note.kind == "earlier":
                self._earlier.add(note.path)
            elif note.kind == "kept" and note.details:
                self._first_names.setdefault(note.details[0], note.path)
            elif note.kind == "ours":
                self._our_folders.add(note.path)
            elif note.kind == "trusted" and note.path == self.name:
                self._is_trusted = True

    def _keep(self, changed: Path, paths: list[Path]) -> None:
        files = [
            path
            for path in paths
            if stat.S_IFMT(path.lstat().st_mode) in (stat.S_IFREG, stat.S_IFLNK)
            and not os.path.lexists(self.ledger.before(path))
        ]
        if sum(file.lstat().st_size for file in files) > MAX_BYTES:
            raise _refusal(changed, f"it is larger than {MAX_BYTES / 1e9:g} GB")
        for file in files:
            self._keep_file(file)
        if files:
            wait_for_the_clock()

    def _keep_file(self, file: Path) -> None:
        status = file.lstat()
        if status.st_nlink == 1 or file.is_symlink():
            self.ledger.log.add("kept", file)
            self._copy(file, self.ledger.before(file))
            return
        # The script may have changed it already under another name.
        identity = f"{status.st_dev}:{status.st_ino}"
        first_copy = self.ledger.before(self._first_names.setdefault(identity, file))
        self.ledger.log.add("kept", file, [identity])
        self._copy(first_copy if first_copy.exists() else file, self.ledger.before(file))
        link = self.ledger.linked(file)
        self._copies.append(link)
        # A link cannot lead to another drive.
        with suppress(OSError):
            link.parent.mkdir(parents=True, exist_ok=True)
            link.hardlink_to(file)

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


def start_guard(guard: Guard) -> None:
    if not _is_hooked.is_set():
        _is_hooked.set()
        sys.addaudithook(_audit)
    _guards.append(guard)


def guard_file(name: str, ledger: Ledger) -> Guard:
    """Start the guard of a file that is about to be loaded."""
    guard = Guard(ledger, Path(f"{os.getpid()}-{name}"))
    guard.list_folders()
    start_guard(guard)
    return guard


def stop_guard(guard: Guard) -> None:
    _guards.remove(guard)


def trust(guard: Guard, files: set[str]) -> None:
    """Let the writes of the file that was loaded under this guard stand, now and later."""
    stop_guard(guard)
    guard.ledger.log.add("trusted", guard.name)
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
    if _guards and event in _GUARDED_EVENTS:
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
