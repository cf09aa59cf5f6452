"""How kernel functions are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload

from sim.kernel.by_reference import pass_states_by_reference
from sim.kernel.cache import KernelCache
from sim.kernel.pipeline import EntryCompiler, StepCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without Numba's reference counts, which would
# cost an atomic operation per array and call.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = {
    **_OPTIONS,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": StepCompiler,
}

pass_states_by_reference()


def inlined(function: Function) -> Function:
    """A small step of a hot loop, merged into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def compiled(function: Function) -> Function:
    """A larger step, called from other kernel functions."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def by_path(on_lattice: Callable[..., Any], in_general: Callable[..., Any]) -> Callable[..., Any]:
    """One of two small steps, chosen when the caller is compiled by the state that it passes."""

    def step(state: object, *arguments: object) -> Any:
        raise NotImplementedError("only kernel functions can call this")

    @overload(step, strict=False, jit_options={"forceinline": True, **_INTERNAL})  # type: ignore[untyped-decorator]
    def choose(state: Any, *arguments: object) -> Any:
        return (in_general if "scores" in state.fields else on_lattice).py_func  # type: ignore[attr-defined]

    return step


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
