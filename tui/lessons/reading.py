"""From a lesson's file to its scenes. It may come from a stranger, so all is checked first."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from sim.errors import InputError
from sim.files import BYTE_ORDER_MARK, decode_text
from sim.platforms import split_words
from sim.reports.wording import plain
from tui.lessons import markdown
from tui.lessons.markdown import CodeBlock, LineError
from tui.lessons.paging import stops_of
from tui.options.app import LaunchOptions
from tui.options.commands import PROGRAM, ExplainOptions, options_in
from tui.options.files import code_named_by, with_files_moved
from tui.playback.launch import Allowance
from tui.playback.lesson import Lesson
from tui.playback.scene import Scene

MAX_BYTES = 200_000
MAX_SCENES = 200
_PROMPT = re.compile(r"^\s*(?:[$%>]|PS>)\s+")
_CONTINUED = re.compile(r"[\\^`][ \t]*\n")
_LAUNCHER = ["uv", "run"]

# It is given what needs trust, as sentences' ends such as "runs task.py", and raises to refuse.
Confirm = Callable[[list[str]], None]


class _Request(NamedTuple):
    """A command that has been read, and not yet carried out."""

    line: int
    options: LaunchOptions | ExplainOptions
    risks: list[str]


def read_text(path: Path) -> tuple[str, str]:
    """Return a lesson's text, with its encoding."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file")
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than a lesson can be, which is {MAX_BYTES // 1000} kB")
    if data.startswith((b"PK\x03\x04", b"%PDF", b"{\\rtf")):
        raise InputError(f"{path} is no Markdown; save it as plain text")
    return decode_text(data, str(path))


def read_lesson(path: Path, confirm: Confirm, allowance: Allowance) -> Lesson:
    text, _ = read_text(path)
    with _blaming(path):
        title, sections = markdown.parse(text.removeprefix(BYTE_ORDER_MARK))
        if len(sections) > MAX_SCENES:
            raise LineError(sections[MAX_SCENES].line, f"a lesson has at most {MAX_SCENES} scenes")
        commands = [section.command for section in sections if section.command]
        requests = {command: _request(command, path.parent) for command in commands}
        # Whatever is wrong should show before anybody is asked for trust.
        scenes = {
            command: _scene(request, allowance)
            for command, request in requests.items()
            if not request.risks
        }
        for section in sections:
            stops_of(section, None)
    if not sections:
        raise InputError(f"{path} has no scene; each starts with a line such as: ## A title")
    if risks := [risk for request in requests.values() for risk in request.risks]:
        confirm(list(dict.fromkeys(risks)))
    with _blaming(path):
        for command in [command for command in commands if command not in scenes]:
            scenes[command] = _scene(requests[command], allowance)
    stops = [
        stop
        for section in sections
        for stop in stops_of(section, scenes[section.command] if section.command else None)
    ]
    return Lesson(title or plain(path.name), tuple(stops))


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except LineError as error:
        raise InputError(f"{path}, {error}") from None


@contextmanager
def _at_line(line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise LineError(line, error) from None
    except OSError as error:
        raise LineError(line, f"{error.filename}: {error.strerror}") from None


def _words_of(command: CodeBlock) -> list[str]:
    """Return those after the program's name."""
    text = _CONTINUED.sub(" ", command.text).replace("\N{NO-BREAK SPACE}", " ")
    lines = [line for line in text.split("\n") if line.strip() and not line.strip().startswith("#")]
    if len(lines) != 1:
        raise InputError(f"a scene's first code block holds one command, not {len(lines)}")
    try:
        words = split_words(_PROMPT.sub("", lines[0]))
    except ValueError:
        raise InputError("a quotation mark of this command is not closed") from None
    if words[: len(_LAUNCHER)] == _LAUNCHER:
        del words[: len(_LAUNCHER)]
    if words[:1] != [PROGRAM]:
        raise InputError(f"a scene's first code block holds a command that starts with {PROGRAM}")
    return words[1:]


def _request(command: CodeBlock, folder: Path) -> _Request:
    def from_here(name: str) -> str:
        path = str(folder / name)
        if not os.path.isfile(path):  # noqa: PTH113 (Path's own raises for a name that is too long)
            raise InputError(f"there is no file {path}")
        # A leading hyphen would make an option of it.
        return os.curdir + os.sep + path if path.startswith("-") else path

    with _at_line(command.line):
        options = options_in(with_files_moved(_words_of(command), from_here))
        if isinstance(options, LaunchOptions):
            return _Request(
                command.line, options, [f"runs {each}" for each in code_named_by(options)]
            )
        file = options.pool.file
        is_outside = file and not Path(file).resolve().is_relative_to(folder.resolve())
        risks = [f"reads {file}, which is outside its folder"] if is_outside else []
        return _Request(command.line, options, risks)


def _scene(request: _Request, allowance: Allowance) -> Scene:
    with _at_line(request.line):
        scene = request.options.scene()
        if scene.lanes:
            allowance.check(scene.lanes)
        return scene
