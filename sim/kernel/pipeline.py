"""Compiling a step that only other kernel functions call.

Its callers take it in as LLVM code, so the machine code that Numba would make of it is never run.
"""

import copy
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _WithoutMachineCode(JITCodeLibrary):  # type: ignore[misc]
    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Nor is there a place for the pointer to the function's environment."""
        codegen = copy.copy(self._codegen)
        codegen.set_env = lambda *_: None
        return codegen


class StepCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _WithoutMachineCode(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)
