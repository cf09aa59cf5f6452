"""Users' own code: loading their files, and the processes in which that code runs.

Importing this package loads none of its modules, nor NumPy.
"""

from threading import Event

is_pinned = Event()


def pin_files() -> None:
    """From now on an edited file is not read again: all lanes of a command must run the same."""
    is_pinned.set()


class CodeError(ValueError):
    """The user's code has misbehaved, or cannot go on."""


def split_file_name(name: object) -> tuple[str, str] | None:
    """The parts of FILE.py[:NAME]; None for anything else."""
    if not isinstance(name, str):
        return None
    path, _, inner = name.rpartition(":")
    if name.lower().endswith(".py"):
        return name, ""
    return (path, inner) if path.lower().endswith(".py") else None
