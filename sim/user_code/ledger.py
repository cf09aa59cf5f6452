"""The earlier files that a user's script has overwritten or removed, and putting them back.

All processes of one command share a ledger. Its workers copy a file to `before` just ahead of the
script's first change to it. When the command ends, the script's version goes to `written`, and
the earlier one returns.
"""

import filecmp
import json
import os
import secrets
import shutil
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from sim.platforms import lock, unlock

KEPT_FOLDER = "nsga-lab-kept"
MAX_NAMES_IN_A_REMARK = 10

# What the log can say of a path: the script made it, appended to it, or has its copy in `before`;
# or it is a folder in which we store results.
Note = Literal["new", "appended", "kept", "ours"]


@dataclass(frozen=True)
class Ledger:
    working_folder: Path
    # It is made only when there is something to keep.
    folder: Path
    # A temporary file with a note on each line. Once it is gone, the ledger is closed.
    log: Path

    @classmethod
    def open(cls, working_folder: Path, name: str = "") -> Self:
        """Start a ledger. Those with the same working folder and name share their copies."""
        name = name or f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}-{os.getpid()}"
        is_writable = os.access(working_folder, os.W_OK)
        home = working_folder if is_writable else Path(tempfile.gettempdir())
        descriptor, log = tempfile.mkstemp(prefix="nsga-lab-", suffix=".log")
        os.close(descriptor)
        return cls(working_folder.resolve(), home.resolve() / KEPT_FOLDER / name, Path(log))

    def before(self, path: Path) -> Path:
        return self.folder / "before" / self._place_of(path)

    def written(self, path: Path) -> Path:
        return self.folder / "written" / self._place_of(path)

    def note(self, kind: Note, path: Path) -> None:
        # Without O_CREAT, so that a worker which starts too late can change nothing.
        descriptor = os.open(self.log, os.O_WRONLY | os.O_APPEND)
        with os.fdopen(descriptor, "wb", buffering=0) as log:
            # On Windows, two processes that append at once can overwrite each other's lines.
            lock(descriptor, 0)
            log.write(json.dumps([kind, str(path)]).encode() + b"\n")
            unlock(descriptor)

    def notes(self, start: int = 0) -> tuple[list[tuple[Note, Path]], int]:
        """Return the notes from this byte of the log on, and the byte after them."""
        with self.log.open("rb") as log:
            log.seek(start)
            lines = [line for line in log if line.endswith(b"\n")]
        notes = [(kind, Path(path)) for kind, path in map(json.loads, lines)]
        return notes, start + sum(map(len, lines))

    def close(self) -> list[str]:
        """Put the earlier files back, and return the remarks on that. No worker may be alive."""
        kept: list[Path] = []
        with suppress(FileNotFoundError):
            kept = [path for kind, path in self.notes()[0] if kind == "kept"]
            self.log.unlink()
        restored = []
        remarks = []
        for path in dict.fromkeys(kept):
            try:
                if self._put_back(path):
                    restored.append(path)
            except OSError as error:
                remarks.append(
                    f"{self._shown(path)} could not be put back ({error.strerror or error}). "
                    "Close any program that has it open, and copy it back from "
                    f"{self._shown(self.before(path))}."
                )
        _remove_empty_folders(self.folder)
        with suppress(OSError):
            self.folder.parent.rmdir()
        unfinished = self._remarks_on_killed_commands()
        if restored:
            remarks.append(self._remark_on(restored, may_be_the_scripts=bool(unfinished)))
        return remarks + unfinished

    def _put_back(self, path: Path) -> bool:
        """Return whether the script had changed the file."""
        earlier = self.before(path)
        if not os.path.lexists(earlier):
            return False
        if _is_untouched(path, earlier):
            earlier.unlink()
            return False
        if _is_plain_file(path) and _is_plain_file(earlier) and os.access(path, os.W_OK):
            if path.stat().st_size and not filecmp.cmp(path, earlier, shallow=False):
                shutil.copy2(path, _with_its_folder(self.written(path)))
            # In place, so that the file keeps its owner and its other names.
            shutil.copyfile(earlier, path)
            with suppress(PermissionError):
                shutil.copystat(earlier, path)
            earlier.unlink()
        else:
            if os.path.lexists(path):
                shutil.move(path, _with_its_folder(self.written(path)))
            shutil.move(earlier, _with_its_folder(path))
        return True

    def _remark_on(self, restored: list[Path], may_be_the_scripts: bool) -> str:
        names = _listed([self._shown(path) for path in restored])
        state = "it is back as it was" if len(restored) == 1 else "they are back as they were"
        if may_be_the_scripts:
            state += " when this command began"
        remark = f"Your script overwrote or removed {names}; {state}."
        if (self.folder / "written").exists():
            remark += f" What the script wrote is in {self._shown(self.folder / 'written')}."
        return remark

    def _remarks_on_killed_commands(self) -> list[str]:
        import psutil

        remarks = []
        for before in sorted(self.folder.parent.glob("*/before")):
            process = before.parent.name.rpartition("-")[2]
            if process.isdecimal() and not psutil.pid_exists(int(process)):
                files = sorted(file for file in before.rglob("*") if not file.is_dir())
                names = _listed([str(file.relative_to(before)) for file in files])
                remarks.append(
                    f"An earlier command ended before it had put back {names}, so your script's "
                    f"version may still be in place. Yours is in {self._shown(before)}. "
                    "Take what you want, and delete that folder."
                )
        return remarks

    def _place_of(self, path: Path) -> Path:
        if path.is_relative_to(self.working_folder):
            return path.relative_to(self.working_folder)
        return Path("(elsewhere)", path.drive.strip("\\:"), *path.parts[1:])

    def _shown(self, path: Path) -> str:
        is_inside = path.is_relative_to(self.working_folder)
        return str(path.relative_to(self.working_folder) if is_inside else path)


def _listed(names: list[str]) -> str:
    text = ", ".join(names[:MAX_NAMES_IN_A_REMARK])
    if len(names) > MAX_NAMES_IN_A_REMARK:
        text += f" and {len(names) - MAX_NAMES_IN_A_REMARK:,} more files"
    return text


def _is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def _is_untouched(path: Path, copy: Path) -> bool:
    """A file that was opened for writing may only have been read."""
    if not (_is_plain_file(path) and _is_plain_file(copy)):
        return False
    has_its_time = path.stat().st_mtime_ns == copy.stat().st_mtime_ns
    return has_its_time and filecmp.cmp(path, copy, shallow=False)


def _with_its_folder(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _remove_empty_folders(top: Path) -> None:
    for folder, _, _ in os.walk(top, topdown=False):
        with suppress(OSError):
            Path(folder).rmdir()
