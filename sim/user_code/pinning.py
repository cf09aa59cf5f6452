"""Giving a process the users' files as they were first read, whatever is on the disk by now."""

import sys
from collections.abc import Mapping, Sequence
from importlib.abc import SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from threading import Event

_sources: dict[Path, bytes] = {}
_are_pinned = Event()


def pin_files() -> None:
    """From now on, do not read an edited file again: all lanes of a command must run the same."""
    _are_pinned.set()


def are_files_pinned() -> bool:
    return _are_pinned.is_set()


def pin_sources(sources: Mapping[Path, bytes]) -> None:
    _sources.update(sources)
    if sources and _PinnedFinder not in sys.meta_path:
        sys.meta_path.insert(0, _PinnedFinder)


def read_source(path: Path) -> bytes | None:
    """Return a file's pinned text, or else that on the disk, or None if there is no such file."""
    if path in _sources:
        return _sources[path]
    return path.read_bytes() if path.is_file() else None


class _PinnedLoader(SourceLoader):
    def __init__(self, file: Path) -> None:
        self._file = file

    def get_filename(self, fullname: str) -> str:
        return str(self._file)

    def get_data(self, path: str) -> bytes:
        file = Path(path)
        return _sources[file] if file in _sources else file.read_bytes()


class _PinnedFinder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        last = name.rpartition(".")[2]
        if not any(last in (file.stem, file.parent.name) for file in _sources):
            return None
        for folder in sys.path if path is None else path:
            place = Path(folder).resolve() / last
            for file in (place / "__init__.py", place.with_suffix(".py")):
                if file in _sources:
                    return spec_from_file_location(name, file, loader=_PinnedLoader(file))
                if file.is_file():
                    return None
        return None
