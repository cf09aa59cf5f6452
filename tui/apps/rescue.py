"""The files that an app leaves behind when it ends against its user's will."""

import platform
import tempfile
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TextIO

import sim
from sim.tables.solutions import Solutions, write_csv
from tui.text.exports import write_new_file


def rescue_solutions(find: Callable[[], list[Solutions]]) -> list[str]:
    """Save the solutions, if there are any, and return what to say of that."""
    try:
        lanes = find()
        if not lanes:
            return []
        first = lanes[0].measures
        stem = f"nsga-lab-seed{first.spec.seed}-gen{first.generation}-solutions"
        path = _write_somewhere(stem, ".csv", partial(write_csv, lanes))
    except Exception as error:
        # What has crashed the app may strike here too, and the rest must still be said.
        return [f"The solutions could not be saved: {error}"]
    return [f"The solutions of generation {first.generation:,} are saved as {path}"]


def rescue_traceback(error: BaseException) -> list[str]:
    def write(file: TextIO) -> None:
        versions = f"nsga-lab {sim.__version__}, Python {platform.python_version()}"
        print(f"{versions}, {platform.platform()}\n", file=file)
        traceback.print_exception(error, file=file)

    try:
        path = _write_somewhere("nsga-lab-crash", ".txt", write)
    except (OSError, ValueError):
        return "".join(traceback.format_exception(error)).splitlines()
    return [f"For a report of the fault, the traceback is in {path}"]


def _write_somewhere(stem: str, suffix: str, write: Callable[[TextIO], object]) -> Path:
    try:
        return write_new_file(stem, suffix, write)
    except OSError:
        return write_new_file(str(Path(tempfile.gettempdir(), stem)), suffix, write)
