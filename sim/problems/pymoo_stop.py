"""Stopping a user's file at the moment when it sets up its first pymoo algorithm."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any, NoReturn

_HOME = "pymoo.core.algorithm"
# It gets the algorithm, the problem and the other arguments of `setup`.
Stop = Callable[[Any, Any, dict[str, Any]], NoReturn]


def has_imported_algorithms() -> bool:
    return _HOME in sys.modules


@contextmanager
def stopping_at_setup(stop: Stop) -> Iterator[None]:
    """Both `minimize` and a loop of ask and tell pass through `Algorithm.setup`.

    pymoo is not imported for this, because many files do not use it.
    """
    patched: list[tuple[Any, Any]] = []

    def undo() -> None:
        with suppress(ValueError):
            sys.meta_path.remove(Finder)
        for kind, setup in patched:
            kind.setup = setup

    def patch(module: ModuleType) -> None:
        def setup(algorithm: Any, problem: Any, *_: Any, **arguments: Any) -> NoReturn:
            undo()
            stop(algorithm, problem, arguments)

        patched.append((module.Algorithm, module.Algorithm.setup))
        module.Algorithm.setup = setup

    class Finder:
        @staticmethod
        def find_spec(name: str, path: Any = None, target: Any = None) -> Any:
            spec: Any = PathFinder.find_spec(name, path) if name == _HOME else None
            if spec:
                run = spec.loader.exec_module
                spec.loader.exec_module = lambda module: [step(module) for step in (run, patch)]
            return spec

    patch(sys.modules[_HOME]) if _HOME in sys.modules else sys.meta_path.insert(0, Finder)
    try:
        yield
    finally:
        undo()
