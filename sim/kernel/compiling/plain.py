"""The kernel under `numba.njit`, for any release of Numba."""

import shutil
from functools import cache
from typing import Any

import numba

from sim.kernel.compiling.folders import writable_folder
from sim.kernel.compiling.steps import Step

_NEEDED = {"error_model": "numpy"}
# These only save time, and Numba does not promise them. The kernel allocates nothing, so it can do
# without reference counts, which would cost an atomic operation per array and call.
_QUICKER = {"_nrt": False, "no_cfunc_wrapper": True}


@cache
def _quick_step(step: Step, kind: type) -> Any:
    options = {**_NEEDED, **_QUICKER, "no_cpython_wrapper": True, "forceinline": step.is_inlined}
    return numba.njit(**options)(step.bound(kind, _quick_step))


@cache
def _bare_step(step: Step, kind: Any) -> Any:
    return numba.njit(**_NEEDED, nogil=True)(step.bound(kind, _bare_step))


def compile_entry(entry: Step, arguments: tuple[Any, ...]) -> Any:
    kind: Any = type(arguments[0])
    signature = tuple(map(numba.typeof, arguments))
    # A folder for each function and path, because two processes could give one file number to two.
    root = writable_folder()
    usual = numba.config.CACHE_DIR
    folder = root and root / f"{entry.function.__name__}-{kind.__name__}"
    try:
        numba.config.CACHE_DIR = str(folder or usual)
        compile_it = numba.njit(**_NEEDED, **_QUICKER, nogil=True, cache=bool(folder))
        dispatcher = compile_it(entry.bound(kind, _quick_step))
        dispatcher.compile(signature)
    except Exception:
        # The cache is damaged, or an option is gone.
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
        dispatcher = _bare_step(entry, kind)
        dispatcher.compile(signature)
    finally:
        numba.config.CACHE_DIR = usual
    return dispatcher
