"""Numba's compiler, cut down to what the kernel needs.

Numba optimises each step three times and makes its machine code, and then does all that again
inside every caller. Here a step stays plain LLVM code until an entry point takes it in.
"""

import copy
from typing import Any

from numba.core import ir, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.types import uintp
from numba.core.types.abstract import Type
from numba.core.types.containers import BaseTuple
from numba.core.types.npytypes import Array
from numba.core.types.scalars import Integer


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    def add_linking_library(self, library: Any) -> None:
        for each in (library, *getattr(library, "callees", ())):
            super().add_linking_library(each)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # The loops are short or follow links, so vectorising gains nothing.
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=False)
        passes.run(self._final_module, builder)


class _StepLibrary(_EntryLibrary):
    callees: tuple[Any, ...] = ()

    def add_linking_library(self, library: Any) -> None:
        """Only an entry point links them, each once."""
        found = (*self.callees, library, *getattr(library, "callees", ()))
        self.callees = tuple(dict.fromkeys(found))

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Without machine code, there is no place for a pointer to the function's environment."""
        codegen = copy.copy(self._codegen)
        codegen.set_env = lambda *_: None
        return codegen


def _unsigned(index: Type) -> Any:
    if isinstance(index, BaseTuple):
        return BaseTuple.from_types([_unsigned(part) for part in index])
    return uintp if isinstance(index, Integer) else index


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):  # type: ignore[misc]
    """Numba tests every signed index for counting from the end. Here only a constant may."""

    _name = "nsga_lab_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node, signature in list(state.calltypes.items()):
            is_indexing = isinstance(node, ir.SetItem) or getattr(node, "op", "") == "getitem"
            if is_indexing and isinstance(signature.args[0], Array):
                array, index, *value = signature.args
                del state.calltypes[node]
                state.calltypes[node] = signature.replace(args=(array, _unsigned(index), *value))
        return True


# Those of Numba's passes that the kernel's plain Python needs.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    _UnsignedIndices,
    typed_passes.IRLegalization,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


class EntryCompiler(Compiler):  # type: ignore[misc]
    library_class = _EntryLibrary

    def define_pipelines(self) -> list[Any]:
        pipeline = PassManager("kernel")
        for each in _PASSES:
            pipeline.add_pass(each)
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class StepCompiler(EntryCompiler):
    library_class = _StepLibrary
