"""The Python processes that a user's file starts: they are guarded, and may not optimise.

A forked process has our hooks already. Any other gets them from `startup/sitecustomize.py`, and
learns from its environment where the command's log is. All they tell each other goes through that.
"""

import json
import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from threading import Event, Thread
from typing import Any, NamedTuple, NoReturn

from sim.user_code.errors import CodeError
from sim.user_code.guard import Guard, start_guard
from sim.user_code.ledger import Ledger
from sim.user_code.notes import Kind, Log

POLL_SECONDS = 0.05
_PARENT = "NSGA_LAB_PARENT"
_PREFIX = "NSGA_LAB_PREFIX"
_STARTUP = str(Path(__file__).parent / "startup")


class _Parent(NamedTuple):
    ledger: Ledger
    # It stands for one file in one worker, and is the subject of their notes.
    name: Path

    def add(self, kind: Kind) -> None:
        self.ledger.log.add(kind, self.name)

    def kinds_noted(self) -> set[Kind]:
        notes, _ = self.ledger.log.read()
        return {note.kind for note in notes if note.path == self.name}


def _parent() -> _Parent | None:
    if _PARENT not in os.environ:
        return None
    working_folder, folder, log, name = map(Path, json.loads(os.environ[_PARENT]))
    return _Parent(Ledger(working_folder, folder, Log(log)), name)


def guard_children(guard: Guard) -> Callable[[], None]:
    """Extend this guard to the processes started from now on. Return a function that ends that."""
    ledger = guard.ledger
    parent = (ledger.working_folder, ledger.folder, ledger.log.file, guard.name)
    variables = {
        _PARENT: json.dumps([str(path) for path in parent]),
        _PREFIX: sys.prefix,
        "PYTHONPATH": os.pathsep.join(filter(None, [_STARTUP, os.environ.get("PYTHONPATH")])),
    }
    earlier = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)

    def end() -> None:
        for name, value in earlier.items():
            # The file may have set one itself.
            if os.environ.get(name) != variables[name]:
                continue
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value

    return end


class _ChildsGuard(Guard):
    def see(self, event: str, arguments: tuple[Any, ...]) -> None:
        try:
            super().see(event, arguments)
        except CodeError as error:
            # A pool could not send back a class of ours, which is hidden here.
            raise RuntimeError(str(error)) from None


def join_parent() -> None:
    if "resource_tracker" in " ".join(sys.orig_argv):
        # It clears up after a pool, even once the command has ended. A stopped script leaves it
        # work, which is nobody's fault.
        warnings.filterwarnings("ignore", "resource_tracker")
    elif parent := _parent():
        start_guard(_ChildsGuard(parent.ledger, parent.name))


def wait_for_ever() -> NoReturn:
    while True:
        Event().wait()


def report_set_up() -> None:
    """In a child: never return if the parent still waits for the file's first algorithm.

    Later on, an algorithm in a child is a part of the problem's evaluation.
    """
    parent = _parent()
    if parent and parent.kinds_noted() & {"listening", "listened"} == {"listening"}:
        parent.add("optimising")
        wait_for_ever()


class Listener:
    """In a worker: from now until it is ended, it acts on a child's report."""

    def __init__(self, on_report: Callable[[], NoReturn]) -> None:
        self._parent = _parent()
        self._has_ended = Event()
        self._thread = Thread(target=self._listen, args=[self._parent, on_report], daemon=True)
        if self._parent:
            self._parent.add("listening")
            self._thread.start()

    def _listen(self, parent: _Parent, on_report: Callable[[], NoReturn]) -> None:
        read_until = 0
        has_ended = False
        while not has_ended:
            has_ended = self._has_ended.wait(POLL_SECONDS)
            notes, read_until = parent.ledger.log.read(read_until)
            if any(note.kind == "optimising" and note.path == parent.name for note in notes):
                on_report()

    def end(self) -> None:
        """It never returns if there has been a report."""
        if self._parent and not self._has_ended.is_set():
            self._parent.add("listened")
            self._has_ended.set()
            self._thread.join()
