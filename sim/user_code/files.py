"""Running a user's file as Python would, and finding the neighbours that it imports."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

from sim.errors import InputError
from sim.user_code import serving
from sim.user_code.errors import blame, is_installed
from sim.user_code.pinning import read_source

# Under the second, multiprocessing imports the main program into the processes of a pool.
_MAIN_NAMES = ("__main__", "__mp_main__")
_OUR_FOLDER = Path(__file__).resolve().parents[1]


class Loaded(NamedTuple):
    """What a user's file has given."""

    object: Any
    description: Any
    # Whether it was written for us, and so means what it does to other files.
    is_for_us: bool
    remarks: tuple[str, ...] = ()
    folder: Path = Path()
    # The texts of the file and of its neighbours, by their paths within the folder.
    sources: dict[str, bytes] = {}


# It ends the loading from within the user's code.
Halt = Callable[[Loaded | InputError], NoReturn]


class Piece(NamedTuple):
    """A whole Python file or one cell, under the name that errors give it."""

    name: str
    text: bytes


class _Neighbour(NamedTuple):
    file: Path
    source: bytes


# The modules that users' files have imported from their own folders, by name.
_neighbours: dict[str, _Neighbour] = {}


class UsersFile:
    def __init__(self, name: str, working_folder: Path, kind_to_write: str = "") -> None:
        """`kind_to_write` is what `nsga-lab new` could write there, if the file is missing."""
        self.name = name
        self.path = (working_folder / name).resolve()
        self.folder = self.path.parent
        self.title = "".join(each if each.isprintable() else "?" for each in Path(name).name)
        source = read_source(self.path)
        if source is None:
            advice = (
                f"; `nsga-lab new {kind_to_write} {name}` writes a template"
                if kind_to_write
                else ""
            )
            raise InputError(f"{name}: no such file{advice}")
        self.source = source
        self.working_folder = working_folder.resolve()
        self.pieces = [Piece(name, source)]
        # The texts of other files that it has run without importing them.
        self.included: dict[Path, bytes] = {}

    @property
    def remarks(self) -> tuple[str, ...]:
        """What there is to say of how it was run."""
        return ()

    def run(self, module_name: str = "", arguments: Sequence[str] = ()) -> None:
        self._forget_unfit_neighbours()
        self._earlier_modules = set(sys.modules)
        self.module = ModuleType(module_name or self._importable_name())
        self.module.__file__ = str(self.path)
        self.module.__package__ = self._package()
        sys.modules[self.module.__name__] = self.module
        if serving.is_worker() and self.module.__name__ in _MAIN_NAMES:
            sys.modules.update(dict.fromkeys(_MAIN_NAMES, self.module))
        with self.as_running(arguments):
            self.execute()

    def execute(self) -> None:
        exec(compile(self.source, self.name, "exec", dont_inherit=True), vars(self.module))

    def _package(self) -> str | None:
        """Return the name that `python -m` in the working folder would give the file's package."""
        if self.working_folder not in self.folder.parents:
            return None
        parts = self.folder.relative_to(self.working_folder).parts
        return ".".join(parts) if all(part.isidentifier() for part in parts) else None

    @contextmanager
    def as_running(self, arguments: Sequence[str] = ()) -> Iterator[None]:
        """Put its neighbours first for this block. Afterwards they must not hide what we import."""
        our_arguments = sys.argv
        folder = str(self.folder)
        sys.argv = [self.name, *arguments]
        sys.path.insert(0, folder)
        # Last, so that it hides nothing: there a file within a package finds that package.
        if self.working_folder in self.folder.parents and str(self.working_folder) not in sys.path:
            sys.path.append(str(self.working_folder))
        try:
            yield
        except (Exception, SystemExit) as error:
            raise blame(error, self.name) from None
        finally:
            sys.path[:] = [path for path in sys.path if path != folder]
            sys.path.append(folder)
            if not serving.is_worker():
                sys.argv = our_arguments

    def with_sources(self, loaded: Loaded) -> Loaded:
        return loaded._replace(folder=self.folder, sources=self.sources())

    def sources(self) -> dict[str, bytes]:
        """Return the texts of the file and of the neighbours that it has imported so far."""

        # Hundreds of modules lie in a few folders.
        @cache
        def is_within_folder(folder: str) -> bool:
            return Path(folder).resolve().is_relative_to(self.folder)

        found = {self.path: self.source}
        found |= {file: text for file, text in self.included.items() if self.folder in file.parents}
        imported = set(sys.modules) - self._earlier_modules - {self.module.__name__, "__mp_main__"}
        for name in imported:
            folder, file_name = os.path.split(getattr(sys.modules[name], "__file__", None) or "/")
            if not is_within_folder(folder):
                continue
            file = Path(folder, file_name).resolve()
            if self._is_neighbour(file):
                found.setdefault(file, read_source(file) or b"")
                _neighbours[name] = _Neighbour(file, found[file])
        return {file.relative_to(self.folder).as_posix(): found[file] for file in sorted(found)}

    def _is_neighbour(self, file: Path) -> bool:
        if file.suffix.lower() != ".py" or not file.is_relative_to(self.folder):
            return False
        is_in_environment = is_installed(str(file.relative_to(self.folder)))
        return not is_in_environment and not file.is_relative_to(_OUR_FOLDER)

    def _importable_name(self) -> str:
        """Return a name under which the processes of a pool find the file, and no other module."""
        stem = self.path.stem
        if self.path.suffix == ".py" and "." not in stem and self._is_free(stem):
            return stem
        return "__mp_main__" if serving.is_worker() else f"_users_file_{id(self)}"

    def _is_free(self, name: str) -> bool:
        if name in sys.modules:
            file = getattr(sys.modules[name], "__file__", None) or "/"
        else:
            file = getattr(find_spec(name), "origin", None) or self.path
        return Path(file).resolve() == self.path

    def _forget_unfit_neighbours(self) -> None:
        """Forget those that have been edited, and another folder's that would hide one here."""
        for name, neighbour in list(_neighbours.items()):
            namesake = self.folder / name.partition(".")[0]
            has_namesake = namesake.is_dir() or namesake.with_suffix(".py").exists()
            hides_one_here = has_namesake and not neighbour.file.is_relative_to(self.folder)
            is_edited = read_source(neighbour.file) != neighbour.source
            if hides_one_here or is_edited or not serving.is_worker():
                del _neighbours[name]
                sys.modules.pop(name, None)
