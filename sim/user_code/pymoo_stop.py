"""Stopping a user's file at the moment when it sets up its first pymoo algorithm."""

import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

from sim.user_code import children
from sim.user_code.errors import is_users

# How long a file's other threads get to show that they optimise too.
SETTLING_SECONDS = 0.25
# How long a script's threads and processes get to set up an algorithm after its last line.
LINGERING_SECONDS = 5
_ALGORITHM_MODULE = "pymoo.core.algorithm"
_ADVICE = "Let it run one optimisation by itself, for example with an argument of its own"


class SetUp(NamedTuple):
    """A call of `Algorithm.setup`, through which both `minimize` and ask and tell pass."""

    algorithm: Any
    problem: Any
    arguments: dict[str, Any]
    # An algorithm from a checkpoint is never set up again, so its first step stands in for that.
    is_resumed: bool = False


def has_imported_algorithms() -> bool:
    return _ALGORITHM_MODULE in sys.modules


@contextmanager
def stopping_at_setup(
    stop: Callable[[SetUp], NoReturn], refuse: Callable[[str], NoReturn]
) -> Iterator["Stopper"]:
    """`refuse` gets the reason, as the rest of a sentence about the file. Any thread may call."""
    stopper = Stopper(stop, refuse)
    try:
        yield stopper
    finally:
        stopper.end()


def report_set_ups() -> None:
    """In a process that a user's file has spawned, let the file's worker know of an algorithm."""
    _Trap(lambda _: children.report_set_up())


class Stopper:
    def __init__(
        self, stop: Callable[[SetUp], NoReturn], refuse: Callable[[str], NoReturn]
    ) -> None:
        self._stop = stop
        self._refuse = refuse
        self._process = os.getpid()
        self._first_thread = threading.current_thread()
        self._earlier_threads = set(threading.enumerate())
        # The thread that takes it says how the file has ended. No other goes on.
        self._last_word = threading.Lock()
        self._stopped_thread: threading.Thread | None = None
        self._has_second_set_up = False
        self._listener = children.Listener(
            lambda: refuse(f"optimises in another process, which cannot be followed. {_ADVICE}")
        )
        self._trap = _Trap(self._see_set_up)

    def wait_for_the_rest(self) -> None:
        """Python would not end a script while its threads and processes are at work."""
        import psutil

        give_up_at = time.monotonic() + LINGERING_SECONDS
        while time.monotonic() < give_up_at:
            processes = psutil.Process().children()
            if not (processes or self._threads_in_users_code()):
                return
            time.sleep(children.POLL_SECONDS)

    def end(self) -> None:
        # After a plain fork, two processes come to the file's end.
        if os.getpid() != self._process:
            os._exit(0)
        if not self._last_word.acquire(blocking=False):
            # Outside a worker, `stop` unwinds the file with an exception.
            if self._stopped_thread is threading.current_thread():
                return
            children.wait_for_ever()
        self._listener.end()
        self._trap.undo()

    def _see_set_up(self, set_up: SetUp) -> None:
        if os.getpid() != self._process:
            children.report_set_up()
            return
        if not self._last_word.acquire(blocking=False):
            self._has_second_set_up = True
            children.wait_for_ever()
        this_thread = self._stopped_thread = threading.current_thread()
        if self._threads_in_users_code() or this_thread is not self._first_thread:
            time.sleep(SETTLING_SECONDS)
        self._listener.end()
        others = self._threads_in_users_code() - {this_thread}
        # Which of them comes first is a matter of chance.
        if self._has_second_set_up or (others and this_thread is not self._first_thread):
            self._refuse(
                f"optimises in one of several threads, which cannot be followed. {_ADVICE}"
            )
        self._trap.undo()
        _hold_at_setup((others | {self._first_thread}) - {this_thread})
        self._stop(set_up)

    def _threads_in_users_code(self) -> set[threading.Thread]:
        """Return those that the file has started. The idle threads of a pool do not count."""
        frames = sys._current_frames()
        found = set()
        for thread in set(threading.enumerate()) - self._earlier_threads:
            stack = traceback.walk_stack(frames[thread.ident]) if thread.ident in frames else ()
            if any(is_users(frame.f_code.co_filename) for frame, _ in stack):
                found.add(thread)
        return found


def _hold_at_setup(threads: set[threading.Thread]) -> None:
    """Keep these threads from ever starting an optimisation."""
    algorithm_class = sys.modules[_ALGORITHM_MODULE].Algorithm
    original = algorithm_class.setup

    def setup(*arguments: Any, **options: Any) -> Any:
        if threading.current_thread() in threads:
            children.wait_for_ever()
        return original(*arguments, **options)

    if threads:
        algorithm_class.setup = setup


class _Trap:
    """It shows the start of an algorithm to `see`. If that returns, it lets all algorithms be.

    It is also an import finder, which patches pymoo's module as soon as that has run.
    """

    def __init__(self, see: Callable[[SetUp], None]) -> None:
        self._see = see
        self._originals: list[tuple[type, str, Any]] = []
        if has_imported_algorithms():
            self._patch(sys.modules[_ALGORITHM_MODULE])
        else:
            # pymoo is not imported for this, because many files do not use it.
            sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        spec: Any = PathFinder.find_spec(name, path) if name == _ALGORITHM_MODULE else None
        if spec is None:
            return None
        run_module = spec.loader.exec_module

        def run_and_patch(module: ModuleType) -> None:
            run_module(module)
            self._patch(module)

        spec.loader.exec_module = run_and_patch
        return spec

    def _patch(self, module: ModuleType) -> None:
        for name, read in (("setup", _read_setup), ("run", _read_step), ("infill", _read_step)):
            original = getattr(module.Algorithm, name)
            self._originals.append((module.Algorithm, name, original))
            setattr(module.Algorithm, name, self._trapped(original, read))

    def _trapped(self, method: Callable[..., Any], read: Callable[..., SetUp]) -> Any:
        def trapped(*arguments: Any, **options: Any) -> Any:
            self._see(read(*arguments, **options))
            self.undo()
            return method(*arguments, **options)

        return trapped

    def undo(self) -> None:
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        while self._originals:
            setattr(*self._originals.pop())


def _read_setup(algorithm: Any, problem: Any, *_: Any, **arguments: Any) -> SetUp:
    return SetUp(algorithm, problem, arguments)


def _read_step(algorithm: Any, *_: Any, **__: Any) -> SetUp:
    return SetUp(algorithm, algorithm.problem, {}, is_resumed=True)
