"""How kernel functions are compiled, and where the machine code is cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without Numba's reference counts, which would
# cost an atomic operation per array and call.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def cache_root() -> Path | None:
    """The first writable place for the cache, or None: then every start compiles."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    places = [user_cache_path("nsga-lab"), Path(__file__).parent / "__pycache__"]
    for place in [Path(chosen), *places] if chosen else places:
        try:
            place.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place).close()
        except OSError:
            continue
        return place
    return None


@cache
def _source_digest() -> str:
    # Numba notices edits to an entry point's own file only; this covers what it calls.
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]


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
    root = cache_root()
    users_choice = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(root / f"kernel-{_source_digest()}") if root else ""
    try:
        return cast(Function, numba.njit(cache=bool(root), nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_choice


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
