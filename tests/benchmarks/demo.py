"""The demo server with OpenSSH clients on loopback, at 120×36 on the default preset."""

import re
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from tests.benchmarks.app import answer_time, skim, spread
from tests.demo import join, serving

GUESTS, VISITS = 10, 100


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
        guest.wait_for("guaranteed")
        skim(guest, 1)
        seen = len(guest.output)
        skim(guest, 20)
        frames = guest.output.count(b"\x1b[6n", seen) / 20
        print(f"playing: {(len(guest.output) - seen) / 20_000:.1f} kB/s, {frames:.1f} frames/s")
        answer_time(guest, "space", b"paused")
        skim(guest, 1)
        seen = len(guest.output)
        skim(guest, 10)
        print(f"paused: {len(guest.output) - seen} bytes in 10 s")
        guest.press("space", *"+" * 9)
        skim(guest, 40)
        (child,) = psutil.Process(server.pid).children()
        before = sum(child.cpu_times()[:2])
        skim(guest, 10)
        share, resident = (sum(child.cpu_times()[:2]) - before) / 10, child.memory_info().rss / 1e6
        print(f"after 50 s flat out: {share:.0%} of a core, {resident:.0f} MB resident")


def many_guests(server):
    with ExitStack() as stack:
        guests = [stack.enter_context(join(server.port)) for _ in range(GUESTS)]
        while not all(b"guaranteed" in guest.output for guest in guests):
            skim(Crowd(guests, guests[0]), 0.5)
        times = []
        for round_ in range(100):
            crowd = Crowd(guests, guests[round_ % GUESTS])
            times.append(answer_time(crowd, "space", b"paused"))
            times.append(answer_time(crowd, "space", b"playing"))
            skim(crowd, 0.3)
        print(f"{GUESTS} guests playing, pause and play: {spread(times)}")
        sizes = [child.memory_full_info() for child in psutil.Process(server.pid).children()]
        resident, own = max(size.rss for size in sizes), max(size.uss for size in sizes)
        print(f"  largest guest: {resident / 1e6:.0f} MB resident, {own / 1e6:.0f} MB unshared")


def comings_and_goings(server):
    process = psutil.Process(server.pid)
    time.sleep(1)
    descriptors = process.num_fds()
    for visit in range(VISITS):
        with join(server.port) as guest:
            # Some quit, some vanish while the app loads, some while it runs.
            guest.wait_for("playing" if visit % 3 else "Starting")
            if visit % 2:
                guest.press("q")
                guest.wait_for_exit()
    time.sleep(1)
    left = len(re.findall("left after", server.log())) - GUESTS - 1
    print(
        f"after {left} more visits: {len(process.children())} processes and "
        f"{process.num_fds() - descriptors} descriptors left over"
    )


def main():
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder), "--seed", "1") as server:
        one_guest(server)
        many_guests(server)
        comings_and_goings(server)
