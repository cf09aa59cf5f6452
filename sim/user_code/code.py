"""A user's code that goes by a name, such as FILE.py:NAME, and the worker that holds it."""

from collections import OrderedDict
from pathlib import Path
from pkgutil import resolve_name
from threading import RLock
from types import NoneType
from typing import Any, NoReturn

from sim.user_code import CodeError, is_pinned, serving, split_file_name
from sim.user_code.files import Loaded
from sim.user_code.guard import start_guard, stop_guard, trust
from sim.user_code.pinning import pin_sources, read_source
from sim.user_code.sharing import Shared, borrow_ledger, ledger_of
from sim.user_code.worker import Watch, Worker

# MODULE:FUNCTION, which gives a `Loaded` from a name, the folder that it counts from, and a `Halt`.
Loader = str
IDLE_WORKERS = 7

_known: dict[tuple[Loader, str, Path | None], "Code"] = {}
_homes: OrderedDict["Code", Worker] = OrderedDict()
# In a guest's process: the files as the host has read them.
_inherited_sources: dict[Path, bytes] = {}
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
        self._load = load
        self._name = name
        self._start = start
        self._loaded = loaded
        self._token = object()
        if loaded is None:
            self.worker()
        assert self._loaded
        self._thing, self.description = self._loaded.thing, self._loaded.description
        self.description.code, self.description.sources = self, self._loaded.sources

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A description can travel, but this stays behind."""
        return NoneType, ()

    @property
    def sources(self) -> dict[Path, bytes]:
        """The file and its neighbours, as they were first read."""
        return self._loaded.sources_by_path if self._loaded else _inherited_sources

    @property
    def is_fresh(self) -> bool:
        return all(read_source(file) == source for file, source in self.sources.items())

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
        shared = Shared(self.sources, ledger_of(self._start))
        try:
            reply = worker.ask(_load_in_worker, self._load, self._name, self._start, shared)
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
            guard = start_guard(ledger_of(self._start))
            try:
                loaded = resolve_name(self._load)(self._name, self._start, halt)
            except _Halted as halted:
                loaded = halted.args[0]._replace(is_for_us=False)
            finally:
                # What this process writes from now on is not the file's doing.
                stop_guard(guard)
            if loaded.is_for_us:
                guard.drop_copies()
            self._thing = loaded.thing
        return self._thing


def shared_with_guests() -> Shared:
    """Return what lets another process run the code that this one has read."""
    with _lock:
        sources = {file: text for code in _known.values() for file, text in code.sources.items()}
    return Shared(sources, ledger_of(Path.cwd()))


def inherit(shared: Shared) -> None:
    _inherited_sources.update(shared.sources)
    borrow_ledger(shared.ledger)


def _load_in_worker(load: Loader, name: str, start: Path, shared: Shared) -> Loaded:
    def keep(loaded: Loaded) -> Loaded:
        _known[load, name, None] = Code(load, name, start, loaded)
        return loaded._replace(thing=None)

    def halt(outcome: Loaded | ValueError) -> NoReturn:
        is_error = isinstance(outcome, ValueError)
        serving.answer_and_stay(CodeError(str(outcome)) if is_error else keep(outcome))  # type: ignore[arg-type]

    loader = resolve_name(load)
    pin_sources(shared.sources)
    # Only running the file can tell whether it is a script.
    guard = start_guard(shared.ledger)
    loaded: Loaded = loader(name, start, halt)
    if loaded.is_for_us:
        as_named, _ = split_file_name(name) or (name, "")
        trust(guard, {as_named, *map(str, loaded.sources_by_path)})
    return keep(loaded)
