"""The errors of a user's code, each as one line with the place in their files."""

import inspect
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.platforms import IS_WINDOWS
from sim.user_code.environments import how_to_add, how_to_move_in, projects_environment

MAX_MESSAGE_CHARACTERS = 300
# We know that installing these names gives these modules.
_KNOWN_PACKAGES = ("pymoo", "deap", "optuna", "pandas", "scipy")
_USUAL_IMPORTS = {"sim": "import sim", "np": "import numpy as np"}
_OURS = str(Path(__file__).parents[1]) + os.sep
_OUR_RULES = tuple(_OURS + package for package in ("plugins", "selection", "kernel"))
# What IPython calls a cell, and what cloudpickle calls any function that it has sent as code.
_CELLS = ("<ipython-input", "<dynamic-code>")
# Our own files, code that was compiled from a string, and the standard library.
_NOT_THE_USERS = (_OURS, "<", str(Path(traceback.__file__).parent))


class CodeError(InputError):
    """The user's code has misbehaved, or cannot go on."""


class EvaluationError(CodeError):
    """A user's function has failed on these rows of variables. `evaluate` calls it again."""

    def __init__(self, text: str, rows: Any, evaluate: Callable[[Any], object]) -> None:
        super().__init__(text)
        self.rows = rows
        self.evaluate = evaluate

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return CodeError, (str(self),)


def blame(error: BaseException, default_place: str) -> CodeError:
    """Return the error as one line that starts with its innermost place in the user's files."""
    if isinstance(error, CodeError):
        return error
    place = default_place
    text = str(error)
    for frame in traceback.extract_tb(error.__traceback__):
        if is_users(frame.filename):
            place = _place(frame.filename, frame.name, frame.lineno)
    if isinstance(error, SyntaxError) and error.filename:
        place = f"{error.filename}, line {error.lineno}"
        text = error.msg
    text = " ".join(text.split())[:MAX_MESSAGE_CHARACTERS]
    if cause := _likely_cause(error, Path(default_place).parent):
        text = f"{text.removesuffix('.')}. {cause}"
    # Users know ours by that name.
    kind = "ValueError" if isinstance(error, InputError) else type(error).__name__
    return CodeError(f"{place}: {kind}: {text}" if text else f"{place}: {kind}")


def is_our_bug(error: BaseException) -> bool:
    """Tell whether our model has failed, where pymoo has called it for a script."""
    files = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, InputError) or any(map(is_users, files)):
        return False
    ours_or_pymoos = [
        file for file in files if file.startswith(_OURS) or "pymoo" in Path(file).parts
    ]
    return any(file.startswith(_OUR_RULES) for file in ours_or_pymoos[-1:])


def is_users(file: str) -> bool:
    return file.startswith(_CELLS) or not (file.startswith(_NOT_THE_USERS) or is_installed(file))


def _place(file: str, function: str, line: int | None) -> str:
    """A cell has no name that its owner would know."""
    return f"{function if file.startswith(_CELLS) else file}, line {line}"


def is_installed(file: str) -> bool:
    return bool({"site-packages", "dist-packages"} & set(Path(file).parts))


def _likely_cause(error: BaseException, folder: Path) -> str:
    """Return what to add to the error's own words, if anything."""
    is_legacy_text = isinstance(error, SyntaxError) and "codec can't decode byte 0x" in str(error)
    is_utf16 = "source code string cannot contain null bytes" in str(error)
    if is_legacy_text or is_utf16:
        return "Save the file as UTF-8"
    if isinstance(error, PermissionError) and IS_WINDOWS:
        return (
            "The file may be open in another program, or in a second copy of your code; "
            "a sweep with --jobs 1 runs one copy at a time"
        )
    if isinstance(error, EOFError) and "reading a line" in str(error):
        return "Your code asks for input, but has no keyboard here. Write the answer into it"
    if isinstance(error, NameError):
        line = _USUAL_IMPORTS.get(error.name or "")
        return f"Add `{line}` at the top" if line else ""
    if isinstance(error, FileExistsError):
        return (
            "nsga-lab may load your code several times, and each run starts your counters afresh. "
            "Let it accept what it has made before, or take new names from `tempfile`"
        )
    if not (isinstance(error, ImportError) and error.name):
        return ""
    if error.name.startswith("pymoo."):
        from importlib.metadata import PackageNotFoundError, version

        with suppress(PackageNotFoundError):
            ours = version("pymoo")
            return f"It seems written for an older or newer pymoo than {ours}, which runs it here"
    if not isinstance(error, ModuleNotFoundError) or "." in error.name:
        return ""
    if environment := projects_environment(folder):
        return how_to_move_in(environment)
    if error.name in _KNOWN_PACKAGES:
        return how_to_add(error.name)
    return (
        f"nsga-lab runs in {sys.prefix}, and sees only the packages there. Install it where your "
        "code's packages are; if the module is your own, start it in the folder that holds it"
    )


def place_of(function: Callable[..., Any]) -> str:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return _place(code.co_filename, code.co_name, code.co_firstlineno) if code else "your function"
