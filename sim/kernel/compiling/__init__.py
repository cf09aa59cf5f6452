"""How the kernel's plain Python becomes machine code. Nothing outside this package knows Numba.

The decorators only mark a function. At an entry point's first call, a compiler takes it and all
the steps that it uses. There are three: `tuned`, `plain` and, for debugging, `python`.
"""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from copy import copy
from functools import cache
from importlib import import_module
from threading import RLock
from typing import Any, TypeVar, cast

from sim.checks import one_of
from sim.kernel.compiling.steps import Step
from sim.kernel.state import CROSSING, LineState, RealState, State

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILING_REMARK = "Compiling a part of the engine for this machine; later starts skip it …"
CHOICE = "NSGA_LAB_COMPILER"
# The releases of Numba on which the tuned compiler has given the pinned runs.
TUNED_FOR = ("0.62", "0.63", "0.64", "0.65", "0.66", "0.67", "0.68")

# Why the user does not get the usual compiler; empty if they do, or chose another.
remarks: list[str] = []
_choosing = RLock()


def _remark(text: str) -> None:
    remarks.append(text)
    logging.getLogger("nsga-lab").warning(text)


def _fall_back(cause: str) -> str:
    _remark(f"{cause}, so the plain compiler is used. Results are the same; compiling is slower.")
    return "plain"


@cache
def _chosen() -> list[str]:
    """The compiler's name, in a list so that a failure can change it."""
    import numba

    if numba.config.DISABLE_JIT:
        _remark("NUMBA_DISABLE_JIT is set, so the engine runs as Python, and far more slowly.")
        return ["python"]
    if name := os.environ.get(CHOICE):
        return [one_of(name.lower(), CHOICE, ("tuned", "plain", "python"))]
    if ".".join(numba.__version__.split(".")[:2]) not in TUNED_FOR:
        return [_fall_back(f"The tuned compiler was not tested with Numba {numba.__version__}")]
    return ["tuned"]


class _EntryPoint(Step):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, is_inlined=False)
        # By the type of the first argument, which is the state and so tells the path.
        self._compiled: dict[type, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        kind = type(arguments[0])
        if kind not in self._compiled:
            with _choosing:
                self._compiled[kind] = self._compile(arguments)
        return self._compiled[kind](*arguments)

    def _compile(self, arguments: tuple[Any, ...]) -> Any:
        chosen = _chosen()
        try:
            return import_module(f"{__name__}.{chosen[0]}").compile_entry(self, arguments)
        except Exception as error:
            if chosen[0] != "tuned" or os.environ.get(CHOICE):
                raise
            chosen[0] = _fall_back(f"The tuned compiler failed ({type(error).__name__})")
            return self._compile(arguments)


def entry_point(function: Function) -> Function:
    """A function that Python calls: cached on disk, and run without the GIL."""
    return cast(Function, _EntryPoint(function))


def compiled(function: Function) -> Function:
    """A larger step, called from other kernel functions."""
    return cast(Function, Step(function, is_inlined=False))


def inlined(function: Function) -> Function:
    """A small step of a hot loop, merged into its callers."""
    return cast(Function, Step(function, is_inlined=True))


def by_path(
    usual: Function, *, line: Any = None, real: Any = None, crossing: Any = None
) -> Function:
    """A step that is chosen by the kind of state that is its first argument.

    With crossover on bits, `crossing` stands in on every path.
    """
    step = copy(cast(Step, usual))
    step.stand_ins = {}
    on_path: Any
    for kind, on_path in ((LineState, line or usual), (State, usual), (RealState, real or usual)):
        step.stand_ins[kind] = on_path
        step.stand_ins[CROSSING[kind]] = crossing or on_path
    return cast(Function, step)


@contextmanager
def on_compiling(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` whenever a function starts to be compiled within the block."""
    try:
        from numba.core import event

        hooks = {"on_start": lambda *_: announce(), "on_end": lambda *_: None}
        listening = event.install_listener(
            "numba:compile", type("Announcer", (event.Listener,), hooks)()
        )
    except (ImportError, AttributeError, TypeError):
        listening = nullcontext()
    with listening:
        yield
