"""An exception of a user's code as one line, with the place in their files."""

import inspect
import shlex
import sys
import traceback
from pathlib import Path

from sim.user_code import CodeError

LONGEST_MESSAGE = 300
_NOT_THEIRS = str(Path(__file__).parents[1]), "<", str(Path(traceback.__file__).parent)


def blame(error: BaseException, otherwise: str) -> CodeError:
    """With the innermost place in the user's own files, or else with `otherwise`."""
    if isinstance(error, CodeError):
        return error
    frames = [
        (frame.filename, frame.lineno)
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(_NOT_THEIRS) and not is_installed(frame.filename)
    ]
    text = str(error)
    if isinstance(error, SyntaxError) and error.filename:
        frames = [(error.filename, error.lineno)]
        text = error.msg
    place = "{}, line {}".format(*frames[-1]) if frames else otherwise
    text = " ".join(text.split())[:LONGEST_MESSAGE]
    if isinstance(error, ModuleNotFoundError) and error.name and "." not in error.name:
        text += f". {how_to_add(error.name)}"
    return CodeError(f"{place}: {type(error).__name__}{f': {text}' * bool(text)}")


def is_installed(file: str) -> bool:
    return bool({"site-packages", "dist-packages"} & set(Path(file).parts))


def how_to_add(package: str) -> str:
    """By the marks that pipx and uv leave in an environment."""
    home = Path(sys.prefix)
    python = shlex.quote(sys.executable)
    name = shlex.quote(package)
    settings = home / "pyvenv.cfg"
    if (home / "pipx_metadata.json").exists():
        command = f"pipx inject {home.name} {name}"
    elif (home / "uv-receipt.toml").exists():
        command = f"repeat your uv tool install command, and add --with {name}"
    elif settings.is_file() and b"\nuv = " in settings.read_bytes():
        command = f"uv pip install --python {python} {name}"
    else:
        command = f"{python} -m pip install {name}"
    return f"To add the package to the environment that nsga-lab runs in: {command}"


def place_of(function: object) -> str:
    code = getattr(inspect.unwrap(function), "__code__", None)  # type: ignore[arg-type]
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else "your function"
