"""The tuned compiler's machine code on disk. Whatever is wrong with it only costs time.

Numba's own cache fails on a damaged file, and loads all of its compiler before it reads one.
"""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from sim.files import replacing
from sim.kernel.compiling.folders import cache_folders

CHECKSUM_BYTES = 32


class KernelCache(NullCache):  # type: ignore[misc]
    """One entry point's machine code, in a file for each signature and machine."""

    def __init__(self, name: str) -> None:
        self._name = name

    def _paths(self, signature: object, codegen: Any) -> list[Path]:
        key = repr((str(signature), codegen.magic_tuple()))
        name = f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.code"
        return [folder / name for folder in cache_folders()]

    def load_overload(self, signature: object, context: Any) -> Any:
        for path in self._paths(signature, context.codegen()):
            with suppress(OSError):
                stored = path.read_bytes()
                checksum = stored[:CHECKSUM_BYTES]
                code = stored[CHECKSUM_BYTES:]
                if hashlib.sha256(code).digest() == checksum:
                    return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        code = dumps(result._reduce())
        for path in self._paths(signature, result.codegen):
            with suppress(OSError, ValueError):
                path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(path) as file:
                    file.write(hashlib.sha256(code).digest() + code)
                return
