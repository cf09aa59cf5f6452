"""Running a user's file as Python would, and finding the neighbours that it imports."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

from sim.user_code import serving
from sim.user_code.errors import blame, is_installed
from sim.user_code.pinning import read_source

# Of each module that a user's file has imported from its folder: its file, and what was in it.
_neighbours: dict[str, tuple[Path, bytes]] = {}


class Loaded(NamedTuple):
    """What a file has given. Only its own process has the thing itself."""

    thing: Any
    description: Any
    folder: Path = Path()
    # The file's and its neighbours', by their paths within the folder.
    sources: dict[str, bytes] = {}
    # Whether it was written for us, and so means what it does to other files.
    is_for_us: bool = True

    @property
    def sources_by_path(self) -> dict[Path, bytes]:
        return {self.folder / name: source for name, source in self.sources.items()}


# Ends the loading from within the user's code.
Halt = Callable[[Loaded | ValueError], NoReturn]


class UsersFile:
    def __init__(self, name: str, start: Path) -> None:
        """A relative name counts from `start`, even if other code has changed folders since."""
        self.name = name
        self.path = (start / name).resolve()
        source = read_source(self.path)
        if source is None:
            raise ValueError(f"{name}: no such file")
        self.folder = self.path.parent
        self.source = source
        self.title = "".join(each if each.isprintable() else "?" for each in Path(name).name)

    def run(self, module_name: str = "", arguments: tuple[str, ...] = ()) -> None:
        self._forget_other_neighbours()
        self._known = set(sys.modules)
        self.module = ModuleType(module_name or self._importable_name())
        self.module.__file__, sys.modules[self.module.__name__] = str(self.path), self.module
        if serving.is_worker() and self.module.__name__ in ("__main__", "__mp_main__"):
            sys.modules["__main__"] = sys.modules["__mp_main__"] = self.module
        with self.as_running(arguments):
            exec(compile(self.source, self.name, "exec", dont_inherit=True), vars(self.module))

    @contextmanager
    def as_running(self, arguments: tuple[str, ...] = ()) -> Iterator[None]:
        """Its neighbours go first meanwhile. Afterwards they must not hide what we import."""
        ours = sys.argv
        sys.argv = [self.name, *arguments]
        sys.path.insert(0, str(self.folder))
        try:
            yield
        except (Exception, SystemExit) as error:
            raise blame(error, self.name) from None
        finally:
            sys.path[:] = [*(p for p in sys.path if p != str(self.folder)), str(self.folder)]
            sys.argv = sys.argv if serving.is_worker() else ours

    def loaded(self, thing: object, description: object, is_for_us: bool) -> Loaded:
        return Loaded(thing, description, self.folder, self.sources(), is_for_us)

    def sources(self) -> dict[str, bytes]:
        found = {self.path: self.source}
        is_below = cache(lambda folder: Path(folder).resolve().is_relative_to(self.folder))
        for name in set(sys.modules) - self._known - {self.module.__name__, "__mp_main__"}:
            # Hundreds of modules lie in a few folders.
            folder, last = os.path.split(getattr(sys.modules[name], "__file__", None) or "/")
            if not is_below(folder):
                continue
            file = Path(folder, last).resolve()
            is_source = file.is_relative_to(self.folder) and file.suffix.lower() == ".py"
            if (
                is_source
                and not is_installed(str(file.relative_to(self.folder)))
                and not _is_ours(file)
            ):
                _neighbours[name] = file, found.setdefault(file, read_source(file) or b"")
        return {file.relative_to(self.folder).as_posix(): found[file] for file in sorted(found)}

    def _importable_name(self) -> str:
        """One under which the processes of a pool find it, and that is not the main program's."""
        stem = self.path.stem
        if self.path.suffix == ".py" and "." not in stem:
            loaded = getattr(sys.modules.get(stem), "__file__", "") if stem in sys.modules else None
            found = getattr(find_spec(stem), "origin", None) if loaded is None else loaded or "/"
            if found is None or Path(found).resolve() == self.path:
                return stem
        # Under this name multiprocessing itself imports a main program.
        return "__mp_main__" if serving.is_worker() else f"_users_file_{id(self)}"

    def _forget_other_neighbours(self) -> None:
        """Those that have been edited, and another folder's that have the name of one here."""
        for name, (file, source) in list(_neighbours.items()):
            top = self.folder / name.partition(".")[0]
            is_hidden = not file.is_relative_to(self.folder) and (
                top.is_dir() or top.with_suffix(".py").exists()
            )
            if is_hidden or not serving.is_worker() or read_source(file) != source:
                del _neighbours[name]
                sys.modules.pop(name, None)


def _is_ours(file: Path) -> bool:
    return file.is_relative_to(Path(__file__).resolve().parents[1])
