"""Reading a user's code by its name, and loading that version wherever it is needed.

Loading gives two things. The *description* is plain, and goes back to whoever asked. The *object*
is the function, rule or script itself, and stays in the process that loaded it.
"""

import gc
from collections import OrderedDict
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name
from threading import RLock
from typing import Any, NamedTuple, NoReturn

from sim.errors import InputError
from sim.user_code import serving
from sim.user_code.children import guard_children
from sim.user_code.descriptions import CodeKind, Definition, RuleDescription, UserCode
from sim.user_code.errors import CodeError
from sim.user_code.files import Loaded
from sim.user_code.guard import guard_file, stop_guard, trust
from sim.user_code.ledger import Ledger
from sim.user_code.names import SCRIPT_PREFIX, split_file_name
from sim.user_code.pinning import are_files_pinned, pin_sources, read_source
from sim.user_code.sharing import borrow_ledger, ledger_of
from sim.user_code.worker import Watch, Worker

MAX_IDLE_WORKERS = 7
LOADED_BEFORE = (
    "It went well the first time, but your file is loaded again for each process, and then finds "
    "what it has left"
)


class Found(NamedTuple):
    description: Any
    code: UserCode


class Handover(NamedTuple):
    """What lets another process run the very code that this one has read."""

    found: dict[UserCode, Found]
    ledger: Ledger


# The keys are requests: they have no sources yet.
_found: dict[UserCode, Found] = {}
_objects: dict[UserCode, Any] = {}
# The least recently used comes first.
_shared_workers: OrderedDict[UserCode, Worker] = OrderedDict()
_lock = RLock()


def describe_problem(name: str) -> tuple[Definition, UserCode]:
    kind = CodeKind.SCRIPT if name.startswith(SCRIPT_PREFIX) else CodeKind.PROBLEM
    definition, code = _find(kind, name)
    return definition._replace(problem=replace(definition.problem, name=name)), code


def describe_rule(name: str) -> tuple[RuleDescription, UserCode]:
    return _find(CodeKind.RULE, name)


def _find(kind: CodeKind, name: str) -> Found:
    request = UserCode(kind, name, Path.cwd())
    with _lock:
        known = _found.get(request)
        if known and (are_files_pinned() or _is_unedited(known.code)):
            return known
        worker = new_worker(request)
        found = _found[request] = _load_into(worker, request, None)
        _keep_worker(found.code, worker)
        return found


def _is_unedited(code: UserCode) -> bool:
    return all(read_source(file) == source for file, source in code.sources_by_path.items())


def handover() -> Handover:
    with _lock:
        return Handover(dict(_found), ledger_of(Path.cwd()))


def take_over(given: Handover) -> None:
    _found.update(given.found)
    borrow_ledger(given.ledger)


def new_worker(code: UserCode) -> Worker:
    return Worker(code.name, str(code.working_folder))


def shared_worker(code: UserCode) -> Worker:
    """Return the worker that all lanes with this code use. After a crash it is a new one."""
    with _lock:
        worker = _shared_workers.get(code)
        if worker is None or not worker.is_alive:
            worker = new_worker(code)
        _keep_worker(code, worker)
        return worker


def _keep_worker(code: UserCode, worker: Worker) -> None:
    _shared_workers[code] = worker
    _shared_workers.move_to_end(code)
    if len(_shared_workers) > MAX_IDLE_WORKERS:
        _shared_workers.popitem(last=False)


def release_shared_workers() -> None:
    """Let those end that no run is using."""
    with _lock:
        if _shared_workers:
            _shared_workers.clear()
            # A run that is gone may still be part of a cycle.
            gc.collect()


def keep_here(code: UserCode, value: object) -> None:
    _objects[code] = value


def load_into(worker: Worker, codes: list[UserCode], watch: Watch | None) -> None:
    for code in codes:
        if code not in worker.loaded:
            _load_into(worker, code, watch)


def _load_into(worker: Worker, code: UserCode, watch: Watch | None) -> Found:
    try:
        reply = worker.ask(_load_in_worker, code, ledger_of(code.working_folder))
        # The reply needs NumPy, which both processes import at the same time.
        resolve_name(code.kind.value)
        found = worker.wait_for(reply, watch)
    except BaseException as error:
        if not worker.loaded:
            worker.close()
        if isinstance(error, CodeError) and code.sources:
            raise CodeError(f"{error}. {LOADED_BEFORE}") from None
        raise
    worker.loaded.add(found.code)
    return found


def _load_in_worker(code: UserCode, ledger: Ledger) -> Found:
    # It imports NumPy, which `--help` must not.
    from sim.user_code.global_rng import begin_loading, end_loading

    def halt(outcome: Loaded | InputError) -> NoReturn:
        end_loading()
        if isinstance(outcome, InputError):
            serving.answer_and_stay(CodeError(str(outcome)))
        serving.answer_and_stay(_keep_object(code, outcome))

    load = resolve_name(code.kind.value)
    pin_sources(code.sources_by_path)
    # Only running the file can tell whether it is a script.
    guard = guard_file(code.name, ledger)
    leave_children_alone = guard_children(guard)
    begin_loading()
    loaded: Loaded = load(code.name, code.working_folder, halt)
    end_loading()
    found = _keep_object(code, loaded)
    if loaded.is_for_us:
        file_name = split_file_name(code.name)
        as_named = file_name.path if file_name else code.name
        leave_children_alone()
        trust(guard, {as_named, *map(str, found.code.sources_by_path)})
    return found


def _keep_object(code: UserCode, loaded: Loaded) -> Found:
    if not code.sources:
        sources = tuple(loaded.sources.items())
        code = replace(code, folder=loaded.folder, sources=sources, remarks=loaded.remarks)
    _objects[code] = loaded.object
    return Found(loaded.description, code)


class _Halted(BaseException):
    """It unwinds a file that has set up a pymoo algorithm, past the file's own handlers."""

    def __init__(self, loaded: Loaded) -> None:
        self.loaded = loaded


def object_of(code: UserCode) -> Any:
    """Return the function, rule or script itself, and load it into this process if need be."""

    def halt(outcome: Loaded | InputError) -> NoReturn:
        if isinstance(outcome, InputError):
            raise outcome
        raise _Halted(outcome)

    if code not in _objects:
        guard = guard_file(code.name, ledger_of(code.working_folder))
        try:
            loaded = resolve_name(code.kind.value)(code.name, code.working_folder, halt)
        except _Halted as halted:
            loaded = halted.loaded._replace(is_for_us=False)
        finally:
            # What this process writes from now on is not the file's doing.
            stop_guard(guard)
        if loaded.is_for_us:
            guard.drop_copies()
        _objects[code] = loaded.object
    return _objects[code]
