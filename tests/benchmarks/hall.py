"""A host at 120×36 who plays the default preset, and a hall of followers in browsers.

The followers fetch the page's parts and speak its protocol, but draw nothing. They run in one
process, which shares the cores with the server.
"""

import asyncio
import tempfile
import time
from statistics import median

import psutil

from tests.benchmarks.app import answer_time, skim
from tests.helpers.browser import hosting
from tests.helpers.demo import guest_processes
from tests.helpers.hall import Follower, client
from tui.web.door import PARTS

FOLLOWERS = 300
WATCHING_SECONDS = 10
PRESSES = 30


def key_time(host):
    """Return the median seconds of pause and of play."""
    times = []
    for _ in range(PRESSES):
        skim(host, 0.3)
        times.append(answer_time(host, "space", b"paused"))
        skim(host, 0.02)
        times.append(answer_time(host, "space", b"playing"))
    return median(times)


def memory_of(host):
    server = psutil.Process(host.process.pid)
    return sum(each.memory_full_info().pss for each in [server, *server.children(recursive=True)])


async def arrive(session, link, tasks):
    async def fetch(name):
        async with session.get(link + name) as response:
            await response.read()

    for name in PARTS:
        await fetch(name)
    follower = await Follower.joining(session, link)
    tasks.create_task(follower.watch())
    while not follower.pictures:
        await asyncio.sleep(0.05)
    return follower


async def reading(host, work):
    """A host whose output nobody reads would stand still."""
    task = asyncio.ensure_future(work)
    while not task.done():
        while host.read(emulate=False):
            pass
        await asyncio.sleep(0.01)
    return task.result()


async def watch(host, count):
    """Return the fewest frames a second that any follower gets, the memory, and a key's time."""
    async with client() as session, asyncio.TaskGroup() as tasks:
        start = time.perf_counter()
        arrivals = [arrive(session, host.link, tasks) for _ in range(count)]
        followers = await reading(host, asyncio.gather(*arrivals))
        print(f"{count} in after {time.perf_counter() - start:.1f} s")
        await reading(host, asyncio.sleep(2))
        before = [(each.pictures, each.bytes) for each in followers]
        await reading(host, asyncio.sleep(WATCHING_SECONDS))
        pairs = list(zip(followers, before, strict=True))
        frames = min(each.pictures - then[0] for each, then in pairs) / WATCHING_SECONDS
        sent = median(each.bytes - then[1] for each, then in pairs) / WATCHING_SECONDS
        memory = memory_of(host)
        seconds = await asyncio.to_thread(key_time, host)
        print(f"  at least {frames:.1f} frames/s, {sent / 1000:.1f} kB/s each")
        await reading(host, asyncio.gather(*(each.socket.close() for each in followers)))
    skim(host, 2)
    return frames, memory, seconds


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        hosting(folder, "--seed", "1", "--at", "1200") as host,
    ):
        server = psutil.Process(host.process.pid)
        skim(host, 3)
        descriptors = server.num_fds()
        empty = key_time(host)
        one_frames, one_memory, _ = asyncio.run(watch(host, 1))
        frames, memory, full = asyncio.run(watch(host, FOLLOWERS))
        print(f"  {frames / one_frames:.2f} of a single one's frames")
        print(f"  {(memory - one_memory) / (FOLLOWERS - 1) / 1e6:.2f} MB each")
        print(f"  the host's keys: {1000 * full:.0f} ms, {full / empty:.2f} times an empty room's")
        print(
            f"left over: {len(guest_processes(server.pid))} processes and "
            f"{server.num_fds() - descriptors} descriptors"
        )
