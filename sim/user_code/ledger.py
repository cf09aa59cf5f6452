"""The earlier files that a user's script has overwritten or removed, and putting them back.

All processes of one command share a ledger. Its workers copy a file to `before` just ahead of the
script's first change to it. When the command ends, the script's version goes to `written`, and
the earlier one returns.

If a second command begins to change the same file meanwhile, it copies what the first one's script
wrote. Should the first end sooner, it therefore puts its copy in the place of the second's. The
second command is then called its successor.
"""

import errno
import os
import shutil
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from sim.user_code import restoring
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
        name = name or f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}-{os.getpid()}"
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

    def linked(self, path: Path) -> Path:
        """For a file with several names: one more, which outlasts whatever the script removes."""
        return self.folder / "linked" / self._place_of(path)

    def close(self) -> Closing:
        """Put the earlier files back. No worker may be alive."""
        remarks: list[str] = []
        faults: list[str] = []
        with suppress(FileNotFoundError), one_at_a_time():
            notes = self.log.read()[0]
            kept = list(dict.fromkeys(note.path for note in notes if note.kind == "kept"))
            others = self._changes_of_others() if kept else {}
            self._tell_others_of(kept)
            self.log.file.unlink()
            remarks, faults = self._give_back(kept, notes, others)
        shutil.rmtree(self.folder / "linked", ignore_errors=True)
        _remove_empty_folders(self.folder)
        with suppress(OSError):
            self.folder.parent.rmdir()
        return Closing(remarks + self.remarks_on_killed_commands(), faults)

    def _tell_others_of(self, kept: list[Path]) -> None:
        """A command that began while a file was gone would take it for a simulator's."""
        gone = [path for path in kept if not os.path.lexists(path)]
        for log, _ in self.log.others() if gone else ():
            with suppress(OSError):
                for path in gone:
                    log.add("earlier", path)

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
        self, kept: list[Path], notes: list[Note], others: dict["Ledger", Changes]
    ) -> Closing:
        ours = _first_changes(notes)
        returns: list[_Return] = []
        faults = []
        # All are looked at first, since putting a file back also changes it under its other names.
        for path in kept:
            if os.path.lexists(self.before(path)):
                returns.append(_Return(path, [self, *_later_changers(path, ours, others)]))
        for step in (_Return.look, _Return.carry_out, _Return.check):
            for each in list(returns):
                try:
                    step(each)
                except OSError as error:
                    faults.append(self._fault_with(each, error))
                    returns.remove(each)
        changed = [each for each in returns if each.is_changed]
        at_home = [each for each in changed if each.is_home]
        began = notes[0].nanoseconds
        spoilt = [each.path for each in at_home if began < each.modified <= ours[each.path]]
        restored = [each.path for each in at_home if each.path not in spoilt]
        passed_on = [each.path for each in changed if not each.is_home]
        return Closing(self._remarks_on(restored, spoilt, passed_on), faults)

    def _fault_with(self, failed: "_Return", error: OSError) -> str:
        text = f"{self._shown(failed.path)} could not be put back ({error.strerror or error})."
        if not os.path.lexists(failed.copy):
            return text
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Make room" if is_full else "Close any program that has it open"
        return f"{text} {remedy}, and copy it back from {self._shown(failed.copy)}."

    def _remarks_on(
        self, restored: list[Path], spoilt: list[Path], passed_on: list[Path]
    ) -> list[str]:
        sentences = []
        if restored:
            state = "it is back as it was" if len(restored) == 1 else "they are back as they were"
            if self._copies_of_others():
                state += " when this command began"
            sentences.append(f"Your script overwrote or removed {self._named(restored)}; {state}.")
        if spoilt:
            sentences.append(
                "Something that nsga-lab cannot watch, such as a program that your script starts, "
                f"wrote to {self._named(spoilt)} before a copy was made. So what you had there "
                "when this command began could not be put back."
            )
        if passed_on:
            sentences.append(
                f"Your script overwrote or removed {self._named(passed_on)}, and goes on with that "
                "under another nsga-lab command. What you had there comes back when that one ends."
            )
        written = (self.folder / "written").rglob("*")
        if sentences and any(not path.is_dir() for path in written):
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


class _Return:
    """One earlier file on its way back, or on to the first successor that is still running."""

    def __init__(self, path: Path, ledgers: list[Ledger]) -> None:
        """Ours is the first of the ledgers, and its successors follow."""
        self.path = path
        self.copy = ledgers[0].before(path)
        self.is_home = all(ledger.log.is_abandoned for ledger in ledgers[1:])
        self.is_changed = False
        # When the file was last written before it was copied.
        self.modified = 0
        self._ledgers = ledgers
        self._place = path
        self._content: object = None

    def look(self) -> None:
        self._content = restoring.content_of(self.copy)
        if not self.copy.is_symlink():
            self.modified = self.copy.stat().st_mtime_ns
        if self.is_home:
            for folder in reversed(self.path.parents):
                restoring.clear_for_a_folder(folder, self._ledgers[0].written(folder))
            self.is_changed = not restoring.is_untouched(self.path, self.copy)

    def carry_out(self) -> None:
        holder, *successors = self._ledgers
        for successor in successors:
            successor.log.add("kept", self.path)
            if holder.linked(self.path).exists():
                restoring.move(holder.linked(self.path), successor.linked(self.path))
            self._place = successor.before(self.path)
            self._put_in_place(holder)
            if not successor.log.is_abandoned:
                return
            self.copy.unlink(missing_ok=True)
            self.copy = self._place
            holder = successor
        self._place = self.path
        if holder.linked(self.path).exists():
            restoring.relink(holder.linked(self.path), self.path, holder.written(self.path))
            holder.linked(self.path).unlink(missing_ok=True)
        self._put_in_place(holder)

    def _put_in_place(self, holder: Ledger) -> None:
        if not restoring.is_untouched(self._place, self.copy):
            self.is_changed = True
            restoring.put_back(self.copy, self._place, holder.written(self.path))

    def check(self) -> None:
        if restoring.content_of(self._place) != self._content:
            raise OSError("it has been changed again")
        self.copy.unlink(missing_ok=True)
        for ledger in self._ledgers[1:]:
            if ledger.log.is_abandoned:
                _remove_empty_folders(ledger.folder)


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


def _remove_empty_folders(top: Path) -> None:
    for folder, _, _ in os.walk(top, topdown=False):
        with suppress(OSError):
            Path(folder).rmdir()
