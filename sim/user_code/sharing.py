"""The ledgers that the processes of one command share, and ending all users' code."""

import atexit
import os
import sys
from pathlib import Path
from threading import RLock

from sim.files import printable
from sim.user_code.ledger import Ledger
from sim.user_code.worker import close_all, is_any_alive

# By working folder. The process that has opened a ledger closes it.
_ledgers: dict[Path, tuple[Ledger, int | None]] = {}
# Of the ledgers that are closed. They decide the exit status.
_faults: list[str] = []
_lock = RLock()


def ledger_of(working_folder: Path, name: str = "") -> Ledger:
    with _lock:
        if working_folder not in _ledgers:
            _ledgers[working_folder] = Ledger.open(working_folder, name), os.getpid()
        return _ledgers[working_folder][0]


def protect_folder(folder: Path) -> None:
    """Keep scripts from removing a folder in which this command stores results."""
    ledger_of(Path.cwd()).log.add("ours", folder.resolve())


def borrow_ledger(ledger: Ledger) -> None:
    _ledgers[Path.cwd()] = ledger, None


def remarks_on_killed_commands() -> list[str]:
    """Return a remark for each killed command whose copies were never put back."""
    with _lock:
        ledgers = [ledger for ledger, _ in _ledgers.values()]
    return [text for ledger in ledgers for text in ledger.remarks_on_killed_commands()]


def end_users_code() -> list[str]:
    """End all workers, and put back the files that scripts have changed. Return the remarks."""
    with _lock:
        close_all()
        remarks = []
        for folder, (ledger, owner) in list(_ledgers.items()):
            if owner == os.getpid():
                del _ledgers[folder]
                closing = ledger.close()
                remarks += closing.remarks + closing.faults
                _faults.extend(closing.faults)
        return remarks


def end_users_code_if_idle() -> list[str]:
    """A program may still be using another run. Its end then puts the files back."""
    return [] if is_any_alive() else end_users_code()


def has_failed_to_put_back() -> bool:
    return bool(_faults)


@atexit.register
def _end_with_python() -> None:
    if _ledgers:
        for remark in end_users_code():
            print(f"nsga-lab: {printable(remark)}", file=sys.stderr)
