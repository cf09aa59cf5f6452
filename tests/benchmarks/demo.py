"""The demo server with OpenSSH clients on loopback, at 120×36 on the default preset."""

import re
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import psutil

from tests.benchmarks.app import answer_time, skim, spread
from tests.benchmarks.start import start_seconds
from tests.helpers.demo import guest_processes, join, serving
from tests.helpers.terminal import COMMAND, Terminal

VISITS, ROUNDS = 100, 50


class Crowd:
    """One guest at the keyboard, while the others' output is read too."""

    def __init__(self, guests, active):
        self._guests, self.output, self.press = guests, active.output, active.press
        self._active = active

    def read(self, timeout=0.0, emulate=False):
        for guest in self._guests:
            if guest is not self._active:
                guest.read(emulate=False)
        return self._active.read(min(timeout, 0.002), emulate=False)


def one_guest(server):
    with join(server.port) as guest:
        guest.wait_for("never above")
        skim(guest, 1)
        seen = len(guest.output)
        skim(guest, 10)
        frames = guest.output.count(b"\x1b[6n", seen) / 10
        print(f"playing: {(len(guest.output) - seen) / 10_000:.1f} kB/s, {frames:.1f} frames/s")
        answer_time(guest, "space", b"paused")
        skim(guest, 1)
        seen = len(guest.output)
        skim(guest, 5)
        print(f"paused: {len(guest.output) - seen} bytes in 5 s")
        guest.press("space", *"+" * 9)
        skim(guest, 10)
        (child,) = guest_processes(server.pid)
        before = sum(child.cpu_times()[:2])
        skim(guest, 10)
        share, resident = (sum(child.cpu_times()[:2]) - before) / 10, child.memory_info().rss / 1e6
        print(f"flat out: {share:.0%} of a core, {resident:.0f} MB resident")


def many_guests(server, count, alone):
    with ExitStack() as stack:
        started = time.perf_counter()
        guests = [stack.enter_context(join(server.port)) for _ in range(count)]
        while not all(b"playing" in guest.output for guest in guests):
            skim(Crowd(guests, guests[0]), 0.2)
            for guest in guests:
                assert guest.process.poll() is None, bytes(guest.output[-300:])
        waited = time.perf_counter() - started
        print(f"{count} guests: all play after {waited:.1f} s, {waited / alone:.1f} local starts")
        times, seen, started = [], len(guests[-1].output), time.perf_counter()
        for round_ in range(ROUNDS):
            crowd = Crowd(guests, guests[round_ % (count - 1)])
            times.append(answer_time(crowd, "space", b"paused"))
            times.append(answer_time(crowd, "space", b"playing"))
            skim(crowd, 0.1)
        frames = guests[-1].output.count(b"\x1b[6n", seen) / (time.perf_counter() - started)
        print(f"  pause and play: {spread(times)}; {frames:.1f} frames/s")
        sizes = [child.memory_full_info().pss for child in guest_processes(server.pid)]
        print(f"  largest proportional set size: {max(sizes) / 1e6:.0f} MB")


def late_follower(folder):
    arguments = (
        "serve --follow --port 0 --seed 1 --preset paper-301 --at 200000 --paused --state-dir"
    )
    started = time.perf_counter()
    with Terminal([*COMMAND, *arguments.split(), folder]) as host:
        host.wait_for("generation 200,000", timeout=300)
        joined = time.perf_counter()
        with join(int(re.search(rb"ssh -p (\d+)", host.output)[1])) as guest:
            guest.wait_for("generation 200,000")
            waited = time.perf_counter() - joined
        print(
            f"a follower catches up in {waited:.1f} s with a host who took {joined - started:.0f} s"
        )


def comings_and_goings(server):
    process = psutil.Process(server.pid)
    time.sleep(1)
    descriptors, earlier = process.num_fds(), server.log().count("left after")
    for visit in range(VISITS):
        with join(server.port) as guest:
            # Some quit, some vanish while the app loads, some while it runs.
            guest.wait_for("playing" if visit % 3 else "Starting")
            if visit % 2:
                guest.press("q")
                guest.wait_for_exit()
    time.sleep(1)
    left = server.log().count("left after") - earlier
    print(
        f"after {left} more visits: {len(guest_processes(server.pid))} processes and "
        f"{process.num_fds() - descriptors} descriptors left over"
    )


def main():
    alone = median(start_seconds() for _ in range(3))
    print(f"a local start: {alone:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        with serving(Path(folder), "--seed", "1", "--max-guests", "100") as server:
            one_guest(server)
            many_guests(server, 40, alone)
            comings_and_goings(server)
            many_guests(server, 100, alone)
        late_follower(folder)
