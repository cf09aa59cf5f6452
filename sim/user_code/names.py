"""The texts that name a user's code."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from sim.errors import InputError
from sim.platforms import split_words

PYMOO_PREFIX = "pymoo:"
# The file follows, and then its arguments as for a shell.
SCRIPT_PREFIX = "script:"
# It stands before the file of a script whose callback is to be run.
_WITH_CALLBACK = "--callback"
NEW_RULE_COMMAND = "nsga-lab new rule mine.py"
NEW_PROBLEM_COMMAND = "nsga-lab new problem task.py"


class FileName(NamedTuple):
    path: str
    # What to take from the file; empty for the default.
    inner: str

    def __str__(self) -> str:
        return f"{self.path}:{self.inner}" if self.inner else self.path


class ScriptName(NamedTuple):
    path: str
    arguments: list[str]
    with_callback: bool = False

    def __str__(self) -> str:
        flags = [_WITH_CALLBACK] if self.with_callback else []
        return SCRIPT_PREFIX + shlex.join([*flags, self.path, *self.arguments])


def split_file_name(name: object) -> FileName | None:
    """Return the parts of FILE.py[:NAME], or None for anything else."""
    if not isinstance(name, str):
        return None
    if name.lower().endswith(".py"):
        return FileName(name, "")
    path, _, inner = name.rpartition(":")
    return FileName(path, inner) if path.lower().endswith(".py") else None


def split_script_name(name: str) -> ScriptName:
    first, *rest = split_words(name.removeprefix(SCRIPT_PREFIX))
    if first == _WITH_CALLBACK and rest:
        return ScriptName(rest[0], rest[1:], with_callback=True)
    return ScriptName(first, rest)


def script_named(
    script: str | None, arguments: str | Sequence[str] | None, with_callback: bool, problem: object
) -> str | None:
    """Return the name of the problem that --script stands for."""
    if script is None:
        if arguments is not None:
            raise InputError("--script-args needs --script")
        if with_callback:
            raise InputError("--callback needs --script")
        return None
    if problem is not None:
        raise InputError("use either --problem or --script")
    try:
        words = split_words(arguments) if isinstance(arguments, str) else [*(arguments or ())]
        return str(ScriptName(script, words, with_callback))
    except ValueError as error:
        raise InputError(f"--script-args: {str(error).lower()}") from None
