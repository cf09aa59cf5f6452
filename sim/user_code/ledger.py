"""The earlier files that a user's script has overwritten or removed, and putting them back.

All processes of one command share a ledger. Its workers copy a file to `before` just ahead of the
script's first change to it. When the command ends, the script's version goes to `written`, and
the earlier one returns.

If a second command begins to change the same file meanwhile, it copies what the first one's script
wrote. Should the first end sooner, it therefore puts its copy in the place of the second's. The
second command is then called its heir.
"""

import filecmp
import os
import secrets
import shutil
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from sim.user_code.notes import Log, Note, one_at_a_time

KEPT_FOLDER = "nsga-lab-kept"
MAX_NAMES_IN_A_REMARK = 10

# For each path, when a command's script first made or changed it.
Changes = dict[Path, int]


class Closing(NamedTuple):
    """What a command has to say of the earlier files at its end."""

    remarks: list[str]
    # One for each file that could not be put back.
    faults: list[str]


@dataclass(frozen=True)
class Ledger:
    working_folder: Path
    # It is made only when there is something to keep.
    folder: Path
    # Once its file is gone, the ledger is closed.
    log: Log

    @classmethod
    def open(cls, working_folder: Path, name: str = "") -> Self:
        """Start a ledger. Those with the same working folder and name share their copies."""
        name = name or f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}-{os.getpid()}"
        is_writable = os.access(working_folder, os.W_OK)
        home = working_folder if is_writable else Path(tempfile.gettempdir())
        ledger = cls(working_folder.resolve(), home.resolve() / KEPT_FOLDER / name, Log.start())
        ledger.log.add("working", ledger.working_folder)
        ledger.log.add("copies", ledger.folder)
        return ledger

    def before(self, path: Path) -> Path:
        return self.folder / "before" / self._place_of(path)

    def written(self, path: Path) -> Path:
        return self.folder / "written" / self._place_of(path)

    def close(self) -> Closing:
        """Put the earlier files back. No worker may be alive."""
        remarks: list[str] = []
        faults: list[str] = []
        with suppress(FileNotFoundError), one_at_a_time():
            notes = self.log.read()[0]
            kept = list(dict.fromkeys(note.path for note in notes if note.kind == "kept"))
            others = self._changes_of_others() if kept else {}
            self.log.file.unlink()
            remarks, faults = self._give_back(kept, _first_changes(notes), others)
        _remove_empty_folders(self.folder)
        with suppress(OSError):
            self.folder.parent.rmdir()
        return Closing(remarks + self.remarks_on_killed_commands(), faults)

    def _changes_of_others(self) -> dict["Ledger", Changes]:
        others = {}
        for log, notes in self.log.others():
            if changes := _first_changes(notes):
                working, copies, *_ = notes
                # The workers of a cluster each have a log, but share one folder of copies.
                if copies.path != self.folder:
                    others[Ledger(working.path, copies.path, log)] = changes
        return others

    def _give_back(
        self, kept: list[Path], ours: Changes, others: dict["Ledger", Changes]
    ) -> Closing:
        restored: list[Path] = []
        passed_on: list[Path] = []
        faults = []
        for path in kept:
            heirs = _later_changers(path, ours, others)
            try:
                is_changed = self._pass_along(path, heirs)
            except OSError as error:
                faults.append(self._fault_with(path, heirs, error))
                continue
            if not is_changed:
                continue
            if all(heir.log.is_abandoned for heir in heirs):
                restored.append(path)
            else:
                passed_on.append(path)
        return Closing(self._remarks_on(restored, passed_on), faults)

    def _fault_with(self, path: Path, heirs: list["Ledger"], error: OSError) -> str:
        """The copy may have reached an heir before the error."""
        places = [ledger.before(path) for ledger in (self, *heirs)]
        copy = next((place for place in places if os.path.lexists(place)), places[0])
        return (
            f"{self._shown(path)} could not be put back ({error.strerror or error}). "
            f"Close any program that has it open, and copy it back from {self._shown(copy)}."
        )

    def _pass_along(self, path: Path, heirs: list["Ledger"]) -> bool:
        """Give our copy to the first heir, or else put it back. Return whether that changed it."""
        if not os.path.lexists(self.before(path)):
            return False
        if not heirs:
            return self._move_copy(path, path)
        heir, *later = heirs
        heir.log.add("kept", path)
        is_changed = self._move_copy(path, heir.before(path))
        if heir.log.is_abandoned:
            is_changed |= heir._pass_along(path, later)
            _remove_empty_folders(heir.folder)
        return is_changed

    def _move_copy(self, path: Path, place: Path) -> bool:
        """Move our copy over the script's version in `place`. Return whether the two differed."""
        earlier = self.before(path)
        if _is_untouched(place, earlier):
            earlier.unlink()
            return False
        if _is_plain_file(place) and _is_plain_file(earlier) and os.access(place, os.W_OK):
            if place.stat().st_size and not filecmp.cmp(place, earlier, shallow=False):
                shutil.copy2(place, _with_its_folder(self.written(path)))
            # In place, so that the file keeps its owner and its other names.
            shutil.copyfile(earlier, place)
            with suppress(PermissionError):
                shutil.copystat(earlier, place)
            earlier.unlink()
        else:
            if os.path.lexists(place):
                shutil.move(place, _with_its_folder(self.written(path)))
            shutil.move(earlier, _with_its_folder(place))
        return True

    def _remarks_on(self, restored: list[Path], passed_on: list[Path]) -> list[str]:
        sentences = []
        if restored:
            state = "it is back as it was" if len(restored) == 1 else "they are back as they were"
            if self._copies_of_others():
                state += " when this command began"
            sentences.append(f"Your script overwrote or removed {self._named(restored)}; {state}.")
        if passed_on:
            sentences.append(
                f"Your script overwrote or removed {self._named(passed_on)}, and goes on with that "
                "under another nsga-lab command. What you had there comes back when that one ends."
            )
        if sentences and (self.folder / "written").exists():
            sentences.append(f"What the script wrote is in {self._shown(self.folder / 'written')}.")
        return [" ".join(sentences)] if sentences else []

    def _copies_of_others(self) -> list[Path]:
        folders = sorted(self.folder.parent.glob("*/before"))
        return [folder for folder in folders if folder.parent != self.folder]

    def remarks_on_killed_commands(self) -> list[str]:
        remarks = []
        for before in self._copies_of_others():
            import psutil

            process = before.parent.name.rpartition("-")[2]
            if process.isdecimal() and not psutil.pid_exists(int(process)):
                files = sorted(file for file in before.rglob("*") if not file.is_dir())
                names = _listed([str(file.relative_to(before)) for file in files])
                remarks.append(
                    f"An earlier command ended before it had put back {names}, so your script's "
                    f"version may still be in place. Yours is in {self._shown(before)}. "
                    "That may be your only copy, so move it back before you delete that folder."
                )
        return remarks

    def _named(self, paths: list[Path]) -> str:
        return _listed([self._shown(path) for path in paths])

    def _place_of(self, path: Path) -> Path:
        if path.is_relative_to(self.working_folder):
            return path.relative_to(self.working_folder)
        return Path("(elsewhere)", path.drive.strip("\\:"), *path.parts[1:])

    def _shown(self, path: Path) -> str:
        is_inside = path.is_relative_to(self.working_folder)
        return str(path.relative_to(self.working_folder) if is_inside else path)


def _first_changes(notes: list[Note]) -> Changes:
    changes: Changes = {}
    for note in notes:
        if note.kind in ("new", "kept"):
            changes.setdefault(note.path, note.nanoseconds)
    return changes


def _began_at(path: Path, changes: Changes) -> int:
    """Return when a script first changed this file or made its folder, or else 0."""
    return min((changes[each] for each in (path, *path.parents) if each in changes), default=0)


def _later_changers(path: Path, ours: Changes, others: dict[Ledger, Changes]) -> list[Ledger]:
    """Return those that began to change this file after we did, in that order."""
    times = {other: _began_at(path, changes) for other, changes in others.items()}
    later = [other for other in others if times[other] > _began_at(path, ours)]
    return sorted(later, key=times.__getitem__)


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
