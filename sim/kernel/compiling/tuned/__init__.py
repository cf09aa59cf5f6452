"""A compiler that starts several times sooner, by reaching into Numba's private names."""

from functools import cache
from typing import Any

import numba
from numba.core.registry import CPUDispatcher
from numba.core.types import int64
from numba.core.types.scalars import Integer

from sim.kernel.compiling.steps import Step
from sim.kernel.compiling.tuned.by_reference import Reference
from sim.kernel.compiling.tuned.instructions import INSTRUCTIONS
from sim.kernel.compiling.tuned.pipeline import EntryCompiler, StepCompiler
from sim.kernel.compiling.tuned.storing import KernelCache
from sim.kernel.state import STATES

_OPTIONS = {"_nrt": False, "error_model": "numpy", "nopython": True, "no_cfunc_wrapper": True}


class _Step(CPUDispatcher):  # type: ignore[misc]
    """Takes every narrow or constant integer as a plain one, and so is compiled only once."""

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        widened = [int64 if isinstance(kind, Integer) else kind for kind in arguments]
        return super().get_call_template(widened, keywords)


class _Entry(CPUDispatcher):  # type: ignore[misc]
    """Python hands it a state, and its code gets a reference to that."""

    def compile(self, signature: Any) -> Any:
        first, *rest = signature
        is_state = getattr(first, "instance_class", None) in STATES
        return super().compile((Reference(first) if is_state else first, *rest))

    def add_overload(self, result: Any) -> None:
        arguments = tuple(result.signature.args)
        codes = [getattr(kind, "target", kind)._code for kind in arguments]
        self._insert(codes, result.entry_point, result.objectmode)
        self.overloads[arguments] = result


@cache
def _step(step: Step, kind: type) -> Any:
    if step.function.__module__.endswith(".machine"):
        return INSTRUCTIONS[step.function.__name__]
    options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": step.is_inlined}
    return _Step(step.bound(kind, _step), targetoptions=options, pipeline_class=StepCompiler)


def compile_entry(entry: Step, arguments: tuple[Any, ...]) -> Any:
    function = entry.bound(type(arguments[0]), _step)
    options = {**_OPTIONS, "nogil": True}
    dispatcher = _Entry(function, targetoptions=options, pipeline_class=EntryCompiler)
    dispatcher._cache = KernelCache(f"{function.__module__}.{function.__name__}")
    dispatcher.compile(tuple(map(numba.typeof, arguments)))
    return dispatcher
