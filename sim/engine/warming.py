"""Loading the kernel ahead of its use. The first time, a second process helps to compile it."""

import gc
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import Thread
from time import monotonic
from typing import Any

from sim.cores import available_cores
from sim.engine.compiled import NO_LOG, CompiledEngine, main_loop
from sim.engine.paths import Path
from sim.kernel.compiling import COMPILING_REMARK, on_compiling
from sim.kernel.loops.nsga2 import breed_only
from sim.settings import VARIANTS, Settings

# The helper is waited for this many times as long as we took. Then we compile its part ourselves.
HELPERS_PATIENCE = 4
ON_REAL_PATH = "large-front"
# One for each of the kernel's paths.
PROBLEMS = "oneminmax", "lotz", ON_REAL_PATH


def every_kind() -> list[Settings]:
    """Settings that between them use the whole kernel."""
    lanes: list[dict[str, Any]] = [
        *({"variant": v} for v in VARIANTS),
        {"variant": "spea2", "offspring": 2},
    ]
    return [Settings(problem=problem, **lane) for problem in PROBLEMS for lane in lanes]


def _tiny(variant: str, problem: str) -> Settings:
    return Settings(variant=variant, problem=problem, bits=2, population=2, seed=0)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """The compiler makes millions of objects, and each collection would walk them all."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def _helped_with(kinds: list[Settings]) -> Iterator[None]:
    """If the block has to compile, these main loops are compiled into the cache meanwhile."""
    helpers: list[subprocess.Popen[bytes]] = []
    words = [f"{kind.variant}:{kind.problem}" for kind in kinds]
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), *words]
    started = monotonic()
    silent = subprocess.DEVNULL

    def start_helper() -> None:
        from sim.kernel.compiling.folders import writable_folder

        if kinds and not helpers and available_cores() > 1 and writable_folder():
            with suppress(OSError):
                helpers.append(
                    subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent)
                )

    try:
        with on_compiling(start_helper):
            yield
        for helper in helpers:
            with suppress(subprocess.TimeoutExpired):
                helper.wait(HELPERS_PATIENCE * (monotonic() - started))
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def warm_up(lanes: Iterable[Settings]) -> None:
    """Load or compile all that runs with these settings need, without calling a user's function."""
    kinds = []
    breeders = []
    for lane in (lane for lane in lanes if not lane.landscape.is_script):
        problem = lane.problem if lane.landscape.is_whole else ON_REAL_PATH
        variant = next(
            (name for name, each in VARIANTS.items() if each.loop == lane.loop), "classic"
        )
        kinds.append(_tiny(variant, problem))
        breeders += [kinds[-1]] * (not lane.loop)
    kinds = list(dict.fromkeys(kinds))
    # The loops with one offspring share little with the rest, and are about half of the work.
    steady = [kind for kind in kinds if kind.offspring == 1]
    with _collecting_seldom():
        with _helped_with(steady):
            for kind in kinds:
                (engine := CompiledEngine(kind, None)).standing()
                if kind not in steady:
                    engine.advance(0, False, NO_LOG)
        for kind in steady:
            CompiledEngine(kind, None).advance(0, False, NO_LOG)
        for kind in breeders:
            breed_only(CompiledEngine(kind, None).state)


def warm_up_aloud(lanes: list[Settings]) -> None:
    """With a remark on standard error, if it has to compile."""
    if all(lane.landscape.is_script for lane in lanes):
        return
    with on_compiling(cache(lambda: print(COMPILING_REMARK, file=sys.stderr))):
        warm_up(lanes)


def _help() -> None:
    import psutil

    def end_with_parent() -> None:
        # Blocking on a pipe instead would deadlock Windows while SciPy's libraries load.
        with suppress(psutil.Error):
            psutil.Process(int(sys.argv[1])).wait()
        os._exit(1)

    Thread(target=end_with_parent, daemon=True).start()
    with _collecting_seldom():
        for word in sys.argv[2:]:
            kind = _tiny(*word.split(":"))
            Path(kind, None).advance(main_loop(kind.loop), 0, False, NO_LOG)
    os._exit(0)


if __name__ == "__main__":
    _help()
