"""Putting one earlier file back, so that a full disk leaves nothing cut off."""

import errno
import hashlib
import os
import shutil
from contextlib import suppress
from pathlib import Path

from sim.files import replacing


def content_of(path: Path) -> bytes | Path | None:
    """Return a file's digest, or where a link leads, or None for anything else."""
    if path.is_symlink():
        return path.readlink()
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def is_untouched(path: Path, copy: Path) -> bool:
    """A file that was opened for writing may only have been read."""
    if not (_is_plain_file(path) and _is_plain_file(copy)):
        return False
    has_its_time = path.stat().st_mtime_ns == copy.stat().st_mtime_ns
    return has_its_time and content_of(path) == content_of(copy)


def clear_for_a_folder(place: Path, aside: Path) -> None:
    """A link in a folder's place would lead what is put back into another folder."""
    if place.is_symlink() or place.is_file():
        move(place, aside)


def relink(link: Path, place: Path, aside: Path) -> None:
    """Make `place` a name of the same file as `link` again. What is there goes `aside`."""
    if not (_is_plain_file(place) and place.samefile(link)):
        _make_way(place, aside)
        move(link, place)


def put_back(copy: Path, place: Path, aside: Path) -> None:
    """Give `place` the content of `copy`, perhaps by moving that. What is there goes `aside`."""
    if _is_plain_file(place) and _is_plain_file(copy) and os.access(place, os.W_OK):
        # In place, so that the file keeps its owner and its other names.
        is_saved = os.path.lexists(aside)
        try:
            if not is_saved and place.stat().st_size and content_of(place) != content_of(copy):
                _copy_whole(place, aside)
            _overwrite(place, copy)
            return
        except OSError:
            if not is_saved:
                with suppress(OSError):
                    aside.unlink()
        if place.stat().st_nlink > 1:
            _overwrite(place, copy)
            return
    # Moving needs no room.
    _make_way(place, aside)
    move(copy, place)


def move(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(destination)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        if _is_plain_file(source):
            _copy_whole(source, destination)
            source.unlink()
        else:
            shutil.move(source, destination)


def _make_way(place: Path, aside: Path) -> None:
    if not os.path.lexists(place):
        return
    try:
        move(place, aside)
    except OSError as error:
        # The earlier file matters more than the script's.
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or not _is_plain_file(
            place
        ):
            raise
        place.unlink()


def _copy_whole(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    with source.open("rb") as original, replacing(destination) as copy:
        shutil.copyfileobj(original, copy)
        copy.flush()
        shutil.copystat(source, copy.name)


def _overwrite(place: Path, copy: Path) -> None:
    size = place.stat().st_size
    with copy.open("rb") as source:
        # The part that needs more room comes first, while failing can still be undone.
        try:
            with place.open("ab") as file:
                source.seek(size)
                shutil.copyfileobj(source, file)
        except OSError:
            os.truncate(place, size)
            raise
        with place.open("r+b") as file:
            source.seek(0)
            shutil.copyfileobj(source, file)
            file.truncate()
    with suppress(PermissionError):
        shutil.copystat(copy, place)


def _is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()
