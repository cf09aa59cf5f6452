"""The app against the latest release: a frame's CPU and bytes, keys, and both starts.

It needs the repository's history. The two versions take turns, so the machine's drift hits both.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from statistics import median

import psutil

from tests.benchmarks.app import answer_time, skim
from tests.benchmarks.start import start_seconds
from tests.helpers.terminal import COMMAND, Terminal

RELEASE = "ec9f5a1"
ROOT = Path(__file__).parents[2]
SIZES = [(80, 24), (120, 36), (200, 55)]
ROUNDS = 5
# Over SSH, each frame ends with a request for the cursor's place.
END_OF_FRAME = b"\x1b[6n"
VARIANTS = ("classic", "current", "steady")
ENGINE_TIMES = f"""
import time, sim
for variant in {VARIANTS}:
    run = sim.Run(sim.Settings(bits=601, population=151, variant=variant, seed=1))
    run.advance(3000)
    start = time.perf_counter()
    run.advance(50_000)
    print(1000 * (time.perf_counter() - start))
"""


def app_in(folder, arguments, size, **env):
    command = [*COMMAND, "--seed", "1", *arguments.split()]
    return Terminal(command, size, {"PYTHONPATH": str(folder), **env}, folder)


def frame_costs(folder, size):
    """Return the milliseconds of CPU and the bytes of a frame, at a rate that any link keeps."""
    with app_in(folder, "--at 1200 --fps 2", size, SSH_TTY="yes") as app:
        app.wait_for("playing")
        skim(app, 2)
        process = psutil.Process(app.process.pid)
        seconds = sum(process.cpu_times()[:2])
        seen = len(app.output)
        skim(app, 8)
        seconds = sum(process.cpu_times()[:2]) - seconds
        frames = app.output.count(END_OF_FRAME, seen)
        return 1000 * seconds / frames, (len(app.output) - seen) / frames


def key_times(folder):
    """Return the median milliseconds of a step, and of pause or play while flat out."""
    with app_in(folder, "--at 1200 --paused", (120, 36)) as app:
        app.wait_for("paused")
        skim(app, 1)
        steps = []
        for _ in range(20):
            steps.append(answer_time(app, "right", b"generation"))
            skim(app, 0.1)
        app.press("space", *"+" * 9)
        toggles = []
        for _ in range(10):
            skim(app, 0.3)
            toggles.append(answer_time(app, "space", b"paused"))
            skim(app, 0.1)
            toggles.append(answer_time(app, "space", b"playing"))
        return 1000 * median(steps), 1000 * median(toggles)


def selection_times(folder):
    """Return the median milliseconds of a step from one removal to the next."""
    with app_in(folder, "--at 1200 --paused", (120, 36)) as app:
        app.wait_for("paused")
        app.press("S")
        app.wait_for("removal 0")
        skim(app, 1)
        steps = []
        for _ in range(20):
            steps.append(answer_time(app, "right", b"removal"))
            skim(app, 0.1)
        return [1000 * median(steps)]


def engine_times(folder):
    """Return the milliseconds of the same generations with each variant."""
    result = subprocess.run(
        [sys.executable, "-c", ENGINE_TIMES], cwd=folder, capture_output=True, check=True
    )
    return [float(word) for word in result.stdout.split()]


def starts(folder):
    with tempfile.TemporaryDirectory() as cache:
        return start_seconds(cache, folder=folder), start_seconds(cache, folder=folder)


def compare(released, names, measure):
    rounds = [(measure(released), measure(ROOT)) for _ in range(ROUNDS)]
    for place, name in enumerate(names):
        before = median(then[place] for then, _ in rounds)
        now = median(now[place] for _, now in rounds)
        print(f"{name}: {now:,.1f} against {before:,.1f}, {now / before:.2f} times")


def main():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as released:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        for size in SIZES:
            names = [f"a frame at {size[0]}×{size[1]}, {unit}" for unit in ("ms of CPU", "bytes")]
            compare(released, names, lambda folder, size=size: frame_costs(folder, size))
        compare(released, ["a step, ms", "pause or play while flat out, ms"], key_times)
        compare(released, ["a step within a selection, ms"], selection_times)
        compare(released, [f"50,000 generations of {each}, ms" for each in VARIANTS], engine_times)
        compare(released, ["the first start, s", "a later start, s"], starts)
