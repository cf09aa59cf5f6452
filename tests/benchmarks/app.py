"""The real app on a pseudo-terminal: time to answer a key, CPU when paused, memory."""

import re
import time
import tracemalloc

import numpy as np
import psutil

import sim
from sim.comparison.comparison import Comparison
from sim.engine.warming import warm_up
from sim.settings import spec_of
from tests.helpers.lanes import lanes_of
from tests.helpers.terminal import COMMAND, Terminal


def answer_time(terminal, key, answer):
    """Seconds until the answer's bytes arrive. The emulator is too slow to be in the loop."""
    while terminal.read(emulate=False):
        pass
    start, seen = time.perf_counter(), len(terminal.output)
    terminal.press(key)
    while not re.search(answer, terminal.output[seen:]):
        terminal.read(1, emulate=False)
        assert time.perf_counter() < start + 20, f"no answer to {key}"
    return time.perf_counter() - start


def skim(terminal, seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        terminal.read(0.01, emulate=False)


def spread(seconds):
    median, high, worst = 1000 * np.percentile(seconds, [50, 95, 100])
    return f"median {median:.0f} ms, 95th percentile {high:.0f} ms, worst {worst:.0f} ms"


def keys_at_full_speed(sizes):
    with Terminal([*COMMAND, *sizes.split(), "--seed", "1"]) as terminal:
        terminal.wait_for("playing")
        terminal.press(*"+" * 9)
        terminal.wait_for("flat out")
        process, times, resident = psutil.Process(terminal.process.pid), [], []
        for round_ in range(40):
            skim(terminal, 0.4 + round_ % 7 / 100)
            times.append(answer_time(terminal, "space", b"paused"))
            skim(terminal, 0.05)
            times.append(answer_time(terminal, "space", b"playing"))
            resident.append(process.memory_info().rss / 1e6)
        print(f"{sizes}, flat out, pause and play: {spread(times)}")
        print("  resident MB after each quarter:", *(f"{mb:.0f}" for mb in resident[9::10]))
        answer_time(terminal, "space", b"paused")
        skim(terminal, 1)
        before = sum(process.cpu_times()[:2])
        skim(terminal, 5)
        print(f"  CPU while paused: {(sum(process.cpu_times()[:2]) - before) / 5:.1%}")


def steps_back():
    with Terminal([*COMMAND, "--preset", "paper-76", "--at", "1000000", "--paused"]) as terminal:
        terminal.wait_for(
            lambda text: "generation 1,000,000" in text and "paused" in text, timeout=300
        )
        times = []
        for _ in range(40):
            # Any output is the answer: a paused app sends nothing else.
            times.append(answer_time(terminal, "left", b"gen|\\d"))
            skim(terminal, 0.2)
        print(f"step back from generation 1,000,000, n = 601, N = 76: {spread(times)}")


def history_size():
    warm_up([spec_of(sim.Settings())])
    tracemalloc.start()
    comparison = Comparison(lanes_of(sim.Settings(bits=601, population=76, seed=1)))
    for _ in comparison.seek(76 * 1_000_000):
        pass
    print(f"history after 1,000,000 generations: {tracemalloc.get_traced_memory()[0] / 1e6:.0f} MB")
    tracemalloc.stop()
    times = []
    for generation in np.random.default_rng(1).integers(0, 1_000_000, 40).tolist():
        start = time.perf_counter()
        for _ in comparison.seek(76 * generation):
            pass
        times.append(time.perf_counter() - start)
    print(f"  seek to a random generation: {spread(times)}")


def long_run():
    with Terminal([*COMMAND, "--seed", "1"]) as terminal:
        terminal.wait_for("playing")
        terminal.press(*"+" * 9)
        resident = []
        for _ in range(6):
            skim(terminal, 60)
            terminal.output.clear()
            resident.append(psutil.Process(terminal.process.pid).memory_info().rss / 1e6)
        print(
            "default preset flat out, resident MB each minute:", *(f"{mb:.0f}" for mb in resident)
        )


def main():
    history_size()
    steps_back()
    keys_at_full_speed("-n 101 -N 26")
    keys_at_full_speed("-n 6001 -N 3001")
    keys_at_full_speed("--problem pymoo:dtlz2 -N 91")
    long_run()
