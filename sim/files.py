"""Reading text however it was saved, and writing files safely."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO, TextIO

from sim.errors import InputError

PARTIAL_SUFFIX = ".partial"
BYTE_ORDER_MARK = "\ufeff"
# Surrogates stand for the undecodable bytes of a file's name.
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


class SavedElsewhere(InputError):
    """A file was written, but under another name than the one that was asked for."""


@contextmanager
def replacing(path: Path, *, only_if_new: bool = False) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` once the block has ended well.

    With `only_if_new`, it is dropped if there is a file by then. If the old file cannot be
    replaced, the new one is kept beside it, and `SavedElsewhere` says where.
    """
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file")
    target = path.resolve()
    partial = target.with_name(f".{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
    try:
        with partial.open("xb") as file:
            if target.exists():
                partial.chmod(target.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        if only_if_new:
            _put_first(partial, target)
        else:
            _put_in_place(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if os.path.lexists(partial):
            partial.unlink()


def _put_in_place(partial: Path, target: Path) -> None:
    try:
        partial.replace(target)
    except PermissionError:
        if not target.exists():
            raise
        # Windows refuses while another program has the file open, as Excel does with a CSV.
        names = (target.with_stem(f"{target.stem}-{number}") for number in count(2))
        other = next(name for name in names if not os.path.lexists(name))
        partial.rename(other)
        raise SavedElsewhere(
            f"{target.name} is open in another program, or protected. "
            f"The new one is beside it, as {other.name}"
        ) from None


def _put_first(partial: Path, target: Path) -> None:
    try:
        target.hardlink_to(partial)
    except OSError:
        # Either another process was first, or this file system has no links.
        if not target.exists():
            partial.replace(target)


def check_destination(path: Path, option: str) -> None:
    """Refuse now what would fail after the runs."""
    if not path.parent.is_dir():
        raise InputError(f"{option}: there is no directory {path.parent}")
    if path.exists() and not path.is_file():
        raise InputError(f"{option}: {path} is not an ordinary file")
    if not os.access(path.resolve().parent, os.W_OK):
        raise InputError(f"{option}: there is no permission to write in {path.resolve().parent}")


def check_csv_destination(path: Path, option: str, is_folder_made: bool = False) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"{option} needs a name that ends in .csv, not {path}")
    if not is_folder_made:
        check_destination(path, option)


def write_new_file(stem: str, suffix: str, write: Callable[[TextIO], object]) -> Path:
    """Write to a name that is not taken. A failed write leaves no file behind."""
    for attempt in count(1):
        path = Path(f"{stem}{suffix}" if attempt == 1 else f"{stem}-{attempt}{suffix}")
        try:
            file = path.open("x", encoding="utf-8", newline="")
        except FileExistsError:
            continue
        try:
            with file:
                write(file)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        break
    return path


def _likely_encodings(start: bytes) -> tuple[str, ...]:
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"):
        if start.startswith(BYTE_ORDER_MARK.encode(encoding)):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero byte of every ASCII character.
    if start.count(0) > len(start) // 4:
        return ("utf-16-le",) if start[1::2].count(0) > start[::2].count(0) else ("utf-16-be",)
    # Latin-1 takes any bytes, so that other code pages still give their numbers.
    return "utf-8", "cp1252", "latin-1"


def decode_text(data: bytes, name: str) -> tuple[str, str]:
    """Return a text file's content, and the encoding that gives the same bytes back."""
    encodings = _likely_encodings(data[:4096])
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, encoding
    raise InputError(f"{name} is not a text file, or its text is damaged")


def printable(text: str) -> str:
    """Spell out control characters, for files. Tabs, line ends and invisible letters stay."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def inert(text: str) -> str:
    """Return a cell that no spreadsheet takes for a formula, and no terminal for a command."""
    text = printable(text)
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text
