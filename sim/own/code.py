"""A user's code that goes by a name, such as FILE.py:NAME, and the worker that holds it."""

from collections import OrderedDict
from pathlib import Path
from pkgutil import resolve_name
from threading import RLock
from types import NoneType
from typing import Any, NoReturn

from sim.own import CodeError, is_pinned, serving
from sim.own.files import Loaded
from sim.own.worker import Watch, Worker

# MODULE:FUNCTION, which gives a `Loaded` from a name, the folder that it counts from, and a `Halt`.
Loader = str
IDLE_WORKERS = 7

_known: dict[tuple[Loader, str, Path | None], "Code"] = {}
_homes: OrderedDict["Code", Worker] = OrderedDict()
_lock = RLock()


def described(load: Loader, name: str) -> Any:
    """What the code says of itself. That has the `Code` as its attribute `code`."""
    with _lock:
        key = load, name, None if serving.is_worker() else Path.cwd()
        if key not in _known or not (
            is_pinned.is_set() or serving.is_worker() or _known[key].is_fresh
        ):
            _known[key] = Code(load, name, Path.cwd())
        return _known[key].description


class _Halted(BaseException):
    pass


class Code:
    def __init__(self, load: Loader, name: str, start: Path, loaded: Loaded | None = None) -> None:
        self._load, self._name, self._start = load, name, start
        self._loaded, self._token = loaded, object()
        if loaded is None:
            self.worker()
        assert self._loaded
        self._thing, self.description = self._loaded.thing, self._loaded.description
        self.description.code, self.description.sources = self, self._loaded.sources

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A description can travel, but this stays behind."""
        return NoneType, ()

    @property
    def is_fresh(self) -> bool:
        assert self._loaded
        files = ((self._loaded.folder / name, text) for name, text in self._loaded.sources.items())
        return all(file.is_file() and file.read_bytes() == text for file, text in files)

    def worker(self, watch: Watch | None = None) -> Worker:
        """The one that all lanes share. After a crash it is a new one."""
        with _lock:
            worker = _homes.pop(self, None)
            _homes[self] = worker = worker if worker and worker.is_alive else self.new_worker()
            while len(_homes) > IDLE_WORKERS:
                _homes.popitem(last=False)
        self.load_into(worker, watch)
        return worker

    def new_worker(self) -> Worker:
        return Worker(self._name, str(self._start))

    def load_into(self, worker: Worker, watch: Watch | None = None) -> None:
        if self._token in worker.loaded:
            return
        if self._loaded and not self.is_fresh:
            raise CodeError(f"{self._name} has been edited since it was read; start again")
        try:
            reply = worker.ask(_load_in_worker, self._load, self._name, self._start)
            # The reply needs NumPy, which both processes import at the same time.
            resolve_name(self._load)
            loaded = worker.wait_for(reply, watch)
        except BaseException:
            if not worker.loaded:
                worker.close()
            raise
        self._loaded = self._loaded or loaded
        worker.loaded.add(self._token)

    def here(self) -> Any:
        """The thing itself, in this process."""

        def halt(outcome: Loaded | ValueError) -> NoReturn:
            raise outcome if isinstance(outcome, ValueError) else _Halted(outcome)

        if self._thing is None:
            try:
                self._thing = resolve_name(self._load)(self._name, self._start, halt).thing
            except _Halted as halted:
                self._thing = halted.args[0].thing
        return self._thing


def _load_in_worker(load: Loader, name: str, start: Path) -> Loaded:
    def keep(loaded: Loaded) -> Loaded:
        _known[load, name, None] = Code(load, name, start, loaded)
        return loaded._replace(thing=None)

    def halt(outcome: Loaded | ValueError) -> NoReturn:
        is_error = isinstance(outcome, ValueError)
        serving.answer_and_stay(CodeError(str(outcome)) if is_error else keep(outcome))  # type: ignore[arg-type]

    return keep(resolve_name(load)(name, start, halt))
