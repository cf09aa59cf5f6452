"""The compiled kernel on disk. Whatever is wrong with it only costs the time to compile again.

Numba's own cache misses edits to a callee in another file, fails on a damaged file, and lets two
processes give one file number to different signatures.
"""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from sim.files import replacing

CHECKSUM_BYTES = 32


@cache
def cache_folders() -> list[Path]:
    """All are read, and the first that takes a file is written."""
    roots = [Path(__file__).parent / "__pycache__"]
    # Without a home, this fails or gives a relative path.
    with suppress(RuntimeError, KeyError):
        roots = [root for root in (user_cache_path("nsga-lab"), *roots) if root.is_absolute()]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        roots = [Path(chosen).absolute()]
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return [root / f"kernel-{hashlib.sha256(sources).hexdigest()[:16]}" for root in roots]


def cache_is_writable() -> bool:
    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return True
    return False


class KernelCache(NullCache):  # type: ignore[misc]
    """One entry point's machine code, in a file for each signature and machine."""

    def __init__(self, name: str) -> None:
        self._name = name

    def _paths(self, signature: object, codegen: Any) -> list[Path]:
        key = repr((str(signature), codegen.magic_tuple(), numba.__version__, sys.version))
        name = f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.code"
        return [folder / name for folder in cache_folders()]

    def load_overload(self, signature: object, context: Any) -> Any:
        for path in self._paths(signature, context.codegen()):
            with suppress(OSError):
                stored = path.read_bytes()
                checksum, code = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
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
