"""Stopping a user's file at the moment when it sets up its first pymoo algorithm."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

_ALGORITHM_MODULE = "pymoo.core.algorithm"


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
def stopping_at_setup(stop: Callable[[SetUp], NoReturn]) -> Iterator[None]:
    trap = _Trap(stop)
    if has_imported_algorithms():
        trap.patch(sys.modules[_ALGORITHM_MODULE])
    else:
        # pymoo is not imported for this, because many files do not use it.
        sys.meta_path.insert(0, trap)
    try:
        yield
    finally:
        trap.undo()


class _Trap:
    """It is also an import finder, which patches pymoo's module as soon as that has run."""

    def __init__(self, stop: Callable[[SetUp], NoReturn]) -> None:
        self._stop = stop
        self._originals: list[tuple[type, str, Any]] = []

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        spec: Any = PathFinder.find_spec(name, path) if name == _ALGORITHM_MODULE else None
        if spec is None:
            return None
        run_module = spec.loader.exec_module

        def run_and_patch(module: ModuleType) -> None:
            run_module(module)
            self.patch(module)

        spec.loader.exec_module = run_and_patch
        return spec

    def patch(self, module: ModuleType) -> None:
        def setup(algorithm: Any, problem: Any, *_: Any, **arguments: Any) -> NoReturn:
            self.undo()
            self._stop(SetUp(algorithm, problem, arguments))

        def resume(algorithm: Any, *_: Any, **__: Any) -> NoReturn:
            self.undo()
            self._stop(SetUp(algorithm, algorithm.problem, {}, is_resumed=True))

        for name, trap in (("setup", setup), ("run", resume), ("infill", resume)):
            self._originals.append((module.Algorithm, name, getattr(module.Algorithm, name)))
            setattr(module.Algorithm, name, trap)

    def undo(self) -> None:
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        for algorithm_class, name, original in self._originals:
            setattr(algorithm_class, name, original)
