"""Users' own code: loading their files, and the processes in which that code runs.

Importing this package loads none of its modules, nor NumPy.
"""

from collections.abc import Callable
from threading import Event
from typing import Any

is_pinned = Event()


def pin_files() -> None:
    """From now on an edited file is not read again: all lanes of a command must run the same."""
    is_pinned.set()


class CodeError(ValueError):
    """The user's code has misbehaved, or cannot go on."""


class EvaluationError(CodeError):
    """A user's function has failed on these rows of variables. `evaluate` calls it again."""

    def __init__(self, text: str, rows: Any, evaluate: Callable[[Any], object]) -> None:
        super().__init__(text)
        self.rows = rows
        self.evaluate = evaluate

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return CodeError, (str(self),)


def split_file_name(name: object) -> tuple[str, str] | None:
    """The parts of FILE.py[:NAME]; None for anything else."""
    if not isinstance(name, str):
        return None
    path, _, inner = name.rpartition(":")
    if name.lower().endswith(".py"):
        return name, ""
    return (path, inner) if path.lower().endswith(".py") else None
