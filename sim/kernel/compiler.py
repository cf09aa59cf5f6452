"""How kernel functions are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher
from numba.core.types import int64
from numba.core.types.scalars import Integer

from sim.kernel.by_reference import pass_states_by_reference
from sim.kernel.cache import KernelCache
from sim.kernel.pipeline import EntryCompiler, StepCompiler
from sim.kernel.state import STATES, GeneralState, LineState

Step = Callable[..., Any]
Function = TypeVar("Function", bound=Step)

# The kernel allocates nothing, so it can do without Numba's reference counts, which would
# cost an atomic operation per array and call.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = {**_OPTIONS, "nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

pass_states_by_reference()


class _Step(CPUDispatcher):  # type: ignore[misc]
    """Takes every narrow or constant integer as a plain one, and so is compiled only once."""

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        widened = [int64 if isinstance(kind, Integer) else kind for kind in arguments]
        return super().get_call_template(widened, keywords)


class _StepByPath(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, usual: Any, special: dict[type, Any]) -> None:
        super().__init__(usual.py_func)
        self._steps = {kind: special.get(kind) or usual for kind in STATES}

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        return self._steps[arguments[0].kind].get_call_template(arguments, keywords)

    def get_overload(self, arguments: Any) -> Any:
        return self._steps[arguments[0].kind].get_overload(arguments)


def inlined(function: Function) -> Function:
    """A small step of a hot loop, merged into its callers."""
    options = {**_INTERNAL, "forceinline": True}
    return cast(Function, _Step(function, targetoptions=options, pipeline_class=StepCompiler))


def compiled(function: Function) -> Function:
    """A larger step, called from other kernel functions."""
    return cast(Function, _Step(function, targetoptions=_INTERNAL, pipeline_class=StepCompiler))


def by_path(usual: Function, *, line: Step | None = None, general: Step | None = None) -> Function:
    """A step that is chosen when its caller is compiled, by the kind of state that it passes."""
    return cast(Function, _StepByPath(usual, {LineState: line, GeneralState: general}))


def entry_point(function: Function) -> Function:
    """A function that Python calls: cached on disk, and run without the GIL."""
    dispatcher = numba.njit(
        nogil=True, no_cfunc_wrapper=True, pipeline_class=EntryCompiler, **_OPTIONS
    )(function)
    dispatcher._cache = KernelCache(f"{function.__module__}.{function.__name__}")
    return cast(Function, dispatcher)


@contextmanager
def on_compiling(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` whenever a function starts to be compiled within the block."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
