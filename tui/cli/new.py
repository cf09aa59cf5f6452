"""`nsga-lab new`: a short file to begin one's own rule, problem or lesson with."""

import errno
import os
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from sim.errors import InputError
from sim.platforms import shell_command
from tui.cli.help import Command, Group
from tui.cli.output import remark
from tui.terminal.streams import output

commands = typer.Typer(
    help="Write a short file with a rule, a problem or a lesson, for you to edit.",
    cls=Group,
    rich_markup_mode=None,
)

File = Annotated[str, typer.Argument(metavar="FILE.py", help="A name that no file has yet.")]


def example(kind: str, suffix: str = ".py") -> str:
    """Return the text of a first rule, problem or lesson."""
    return files(__package__).joinpath(f"examples/{kind}{suffix}.txt").read_text(encoding="utf-8")


def _create(path: Path, text: str) -> None:
    """Leave the whole file or none: an empty one would make the next try fail."""
    file = path.open("x", encoding="utf-8")
    try:
        with file:
            file.write(text)
    except OSError as error:
        path.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from None


def _write(kind: str, name: str, options: list[str], suffix: str = ".py") -> None:
    path = Path(name)
    if path.suffix.lower() != suffix:
        # cmd takes single quotes for part of the name.
        stem = path.stem.strip("'") or "mine"
        raise InputError(f"the name must end in {suffix}, as in {stem}{suffix}")
    if "," in name or name != name.strip() or not name.isprintable():
        raise InputError("choose a name without a comma, a control character or outer spaces")
    if suffix == ".py" and path.stem.lower() in ("sim", "numpy"):
        raise InputError(f"the file imports {path.stem.lower()}, so it needs another name")
    try:
        _create(path, example(kind, suffix))
    except FileExistsError:
        raise InputError(f"{name} exists already, and was left as it is") from None
    except FileNotFoundError:
        raise InputError(f"there is no folder {path.parent} to write {path.name} into") from None
    except (OSError, ValueError) as error:
        # Windows refuses some signs in a name, and takes a name such as con.py for a device.
        if isinstance(error, OSError) and error.errno != errno.EINVAL:
            raise
        raise InputError(f"this system does not allow the name {name}") from None
    remark(f"Wrote {name}. It runs as it is, with:")
    # A leading hyphen would make an option of it.
    word = os.curdir + os.sep + name if name.startswith("-") else name
    print(shell_command(["nsga-lab", *options, word]), file=output())


@commands.command(cls=Command)
def rule(file: File) -> None:
    """A rule that says who goes when a pool is too large."""
    _write("rule", file, ["--lane", "current", "--lane"])


@commands.command(cls=Command)
def problem(file: File) -> None:
    """A problem with two variables and two objectives."""
    _write("problem", file, ["--problem"])


@commands.command(cls=Command)
def lesson(
    file: Annotated[str, typer.Argument(metavar="FILE.md", help="A name that no file has yet.")],
) -> None:
    """A lesson with three scenes and a question."""
    _write("lesson", file, ["lesson"], ".md")
