"""What is said and saved when a bug of ours ends a command."""

import platform
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

import sim
from sim.files import write_new_file

CRASH_STATUS = 1


def crash_line(error: BaseException | None) -> str:
    kind = f" ({type(error).__name__})" if error else ""
    return f"nsga-lab has crashed{kind}. That is our fault, and not yours."


def rescue_traceback(error: BaseException) -> list[str]:
    """Save it, and return what to say of that. If it cannot be saved, return its lines."""

    def write(file: TextIO) -> None:
        versions = f"nsga-lab {sim.__version__}, Python {platform.python_version()}"
        print(f"{versions}, {platform.platform()}\n", file=file)
        traceback.print_exception(error, file=file)

    try:
        path = write_somewhere("nsga-lab-crash", ".txt", write)
    except (OSError, UnicodeError):
        return "".join(traceback.format_exception(error)).splitlines()
    return [f"For a report of the fault, the traceback is in {path}"]


def write_somewhere(stem: str, suffix: str, write: Callable[[TextIO], object]) -> Path:
    """Write a new file in the working folder, or else in the temporary one."""
    try:
        return write_new_file(stem, suffix, write)
    except OSError:
        return write_new_file(str(Path(tempfile.gettempdir(), stem)), suffix, write)
