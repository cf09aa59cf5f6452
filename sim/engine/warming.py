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

from sim.cores import available_cores
from sim.engine.base import NO_LOG
from sim.engine.compiled import CompiledEngine
from sim.engine.memory import KernelMemory, main_loop
from sim.kernel.compiling import COMPILING_REMARK, on_compiling
from sim.kernel.loops.nsga2 import breed_only
from sim.platforms import wait_for_process
from sim.resolving import resolve
from sim.selection.points import select
from sim.setting_table import NO_CROSSOVER
from sim.spec import RunSpec, SelectorKind
from sim.variants import PAPER_VARIANTS

# The helper is waited for this many times as long as we took. Then we compile its part ourselves.
HELPER_TIMEOUT_FACTOR = 4
# A problem for each of the kernel's paths. The last stands for all with real objectives.
ON_REAL_PATH = "large-front"
PROBLEMS = ("oneminmax", "lotz", ON_REAL_PATH)
_WITHOUT_OUR_ENGINE = (SelectorKind.SCRIPT, SelectorKind.BASELINE)
# A variant for each main loop.
_VARIANT_OF_LOOP = {SelectorKind.STEADY_LOOP: "steady", SelectorKind.SPEA2_LOOP: "spea2"}


def every_kind(with_crossover: bool = False) -> list[RunSpec]:
    """Return runs that between them use the whole engine. Crossover on bits doubles that."""
    names = (*PAPER_VARIANTS, "spea2", "sms-emoa", "truthful")
    requests: list[dict[str, object]] = [{"variant": name} for name in names]
    if with_crossover:
        requests += [request | {"crossover": "uniform"} for request in requests]
    return [
        resolve({"problem": problem, **request}) for problem in PROBLEMS for request in requests
    ]


def _tiny(variant: str, problem: str, crossover: str) -> RunSpec:
    sizes = {"bits": 2, "population": 2, "seed": 0}
    return resolve({"variant": variant, "problem": problem, "crossover": crossover, **sizes})


def _stand_in(spec: RunSpec) -> RunSpec:
    """Return a tiny run that needs the same compiled code, and none of the user's."""
    problem = spec.problem.name if spec.problem.front.is_integer_line else ON_REAL_PATH
    crossover = "uniform" if spec.algorithm.crosses_bits else NO_CROSSOVER
    return _tiny(_VARIANT_OF_LOOP.get(spec.selector, "classic"), problem, crossover)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Collect seldom: the compiler makes millions of objects, and each time would walk them all."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@contextmanager
def _helped_with(kinds: list[RunSpec]) -> Iterator[None]:
    """If the block has to compile, have these main loops compiled into the cache meanwhile."""
    helpers: list[subprocess.Popen[bytes]] = []
    words = [
        f"{kind.variant.name}:{kind.problem.name}:{kind.algorithm.value('crossover')}"
        for kind in kinds
    ]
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
            wait_for_process(helper, HELPER_TIMEOUT_FACTOR * (monotonic() - started))
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def warm_up(lanes: Iterable[RunSpec]) -> None:
    """Load or compile all that these runs need, without calling a user's function."""
    lanes = [lane for lane in lanes if lane.selector not in _WITHOUT_OUR_ENGINE]
    kinds = list(dict.fromkeys(map(_stand_in, lanes)))
    breeding_only = {_stand_in(lane) for lane in lanes if lane.selector is SelectorKind.PYTHON}
    # The loops with one offspring share little with the rest, and are about half of the work.
    steady = [kind for kind in kinds if kind.offspring == 1]
    with _collecting_seldom():
        with _helped_with(steady):
            for kind in kinds:
                engine = CompiledEngine(kind, None)
                engine.ranks_and_distances()
                if kind not in steady:
                    engine.advance(0, False, NO_LOG)
        for kind in steady:
            CompiledEngine(kind, None).advance(0, False, NO_LOG)
        for kind in breeding_only:
            breed_only(CompiledEngine(kind, None).state)
        if any(lane.variant.rule == "truthful" for lane in lanes):
            # With five objectives it uses all of its compiled code.
            select([(0, 1, 0, 0, 0), (1, 0, 0, 0, 0)], 1, "truthful")


def warm_up_aloud(lanes: Iterable[RunSpec]) -> None:
    """Warm up, with a remark on standard error if that means compiling."""
    lanes = [lane for lane in lanes if lane.selector is not SelectorKind.SCRIPT]
    if lanes:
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
            KernelMemory(kind, None).advance(main_loop(kind.selector), 0, False, NO_LOG)
    os._exit(0)


if __name__ == "__main__":
    _help()
