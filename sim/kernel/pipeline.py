"""Optimising the kernel once.

Numba optimises each step three times and makes its machine code, and then does all that again
inside every caller. Here a step stays plain LLVM code until an entry point takes it in.
"""

import copy
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _StepLibrary(_EntryLibrary):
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


class EntryCompiler(Compiler):  # type: ignore[misc]
    library_class = _EntryLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class StepCompiler(EntryCompiler):
    library_class = _StepLibrary
