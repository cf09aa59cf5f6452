"""Adding a scene to the end of a lesson's file. What is there is never changed."""

import os
import re
from pathlib import Path

from sim.errors import InputError
from sim.files import BYTE_ORDER_MARK
from sim.platforms import shell_command, split_words
from sim.reports.wording import plain
from tui.lessons import markdown
from tui.lessons.reading import MAX_BYTES, MAX_SCENES, read_text
from tui.options.commands import PROGRAM, command_of
from tui.options.files import with_files_moved
from tui.playback.scene import Scene

SUFFIXES = (".md", ".markdown")
# At the start of a line, these would begin a heading, a list, a quotation or a code block.
_BLOCK_START = re.compile(r"^(\d*)([#><[]|[-+*.)](?=\s|$)|[-*_~`](?=[-*_~`]{2}))")
# Within code, a star is left as it is.
_STAR_IN_PRODUCT = re.compile(r"(`[^`]*`)|(?<=[\w)])\*(?=[\w(])")


def check_name(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"a lesson's name ends in .md, as in {path.stem or 'lesson'}.md")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}")


def add_scene(path: Path, scene: Scene, title: str, caption: str) -> int:
    """Return its number in the lesson, which is begun if there is none."""
    check_name(path)
    old, encoding = read_text(path) if path.exists() else ("", "utf-8")
    try:
        number = len(markdown.parse(old.removeprefix(BYTE_ORDER_MARK)).sections) + 1
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    text = _section(_command_from(path.parent, scene), title or f"Scene {number}", caption)
    if old:
        text = ("\n" if old.endswith(("\n", "\r")) else "\n\n") + text
    else:
        text = f"{markdown.VERSION_LINE}\n# {plain(path.stem)}\n\n{text}"
    if "\r\n" in old:
        text = text.replace("\n", "\r\n")
    try:
        data = text.encode(encoding)
    except UnicodeEncodeError as error:
        character = error.object[error.start]
        raise InputError(f"{path} is saved as {encoding}, which has no {character}") from None
    if number > MAX_SCENES or len(old.encode(encoding)) + len(data) > MAX_BYTES:
        raise InputError(
            f"{path} is full: a lesson has {MAX_SCENES} scenes, or {MAX_BYTES:,} bytes"
        )
    _append(path, data)
    return number


def _command_from(folder: Path, scene: Scene) -> str:
    def from_folder(name: str) -> str:
        try:
            return Path(os.path.relpath(name, folder)).as_posix()
        except ValueError:
            # On Windows, it lies on another drive.
            return Path(name).resolve().as_posix()

    _, *words = split_words(command_of(scene))
    return shell_command([PROGRAM, *with_files_moved(words, from_folder)])


def _section(command: str, title: str, caption: str) -> str:
    caption = _BLOCK_START.sub(r"\1\\\2", plain(caption).strip())
    caption = _STAR_IN_PRODUCT.sub(lambda found: found[1] or r"\*", caption)
    # A title may end in #, which Markdown would drop.
    title = re.sub("#$", r"\\#", plain(title).strip())
    return f"## {title}\n```\n{command}\n```\n" + (f"{caption}\n" if caption else "")


def _append(path: Path, data: bytes) -> None:
    """Leave the whole scene, or none of it."""
    with path.open("ab", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        try:
            while data:
                data = data[file.write(data) :]
        except OSError:
            file.truncate(size)
            raise
