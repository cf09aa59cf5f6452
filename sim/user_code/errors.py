"""The errors of a user's code, each as one line with the place in their files."""

import inspect
import shlex
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

MAX_MESSAGE_CHARACTERS = 300
# Our own files, code that was compiled from a string, and the standard library.
_NOT_THE_USERS = (str(Path(__file__).parents[1]), "<", str(Path(traceback.__file__).parent))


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


def blame(error: BaseException, default_place: str) -> CodeError:
    """Return the error as one line that starts with its innermost place in the user's files."""
    if isinstance(error, CodeError):
        return error
    place = default_place
    text = str(error)
    for frame in traceback.extract_tb(error.__traceback__):
        if not frame.filename.startswith(_NOT_THE_USERS) and not is_installed(frame.filename):
            place = f"{frame.filename}, line {frame.lineno}"
    if isinstance(error, SyntaxError) and error.filename:
        place = f"{error.filename}, line {error.lineno}"
        text = error.msg
    text = " ".join(text.split())[:MAX_MESSAGE_CHARACTERS]
    if isinstance(error, ModuleNotFoundError) and error.name and "." not in error.name:
        text += f". {how_to_add(error.name)}"
    kind = type(error).__name__
    return CodeError(f"{place}: {kind}: {text}" if text else f"{place}: {kind}")


def is_installed(file: str) -> bool:
    return bool({"site-packages", "dist-packages"} & set(Path(file).parts))


def how_to_add(package: str) -> str:
    """Say how to install a package here, going by the marks that pipx and uv leave."""
    environment = Path(sys.prefix)
    configuration = environment / "pyvenv.cfg"
    python = shlex.quote(sys.executable)
    name = shlex.quote(package)
    if (environment / "pipx_metadata.json").exists():
        command = f"pipx inject {environment.name} {name}"
    elif (environment / "uv-receipt.toml").exists():
        command = f"repeat your uv tool install command, and add --with {name}"
    elif configuration.is_file() and b"\nuv = " in configuration.read_bytes():
        command = f"uv pip install --python {python} {name}"
    else:
        command = f"{python} -m pip install {name}"
    return f"To add the package to the environment that nsga-lab runs in: {command}"


def place_of(function: Callable[..., Any]) -> str:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else "your function"
