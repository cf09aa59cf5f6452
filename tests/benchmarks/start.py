"""From the command to the first picture, with and without a cache."""

import subprocess
import sys
import tempfile
import time
from statistics import median

from tests.helpers.terminal import COMMAND, Terminal


def start_seconds(cache="", compiler="", folder=None):
    """With a `folder`, the version in that folder is started."""
    env = {"NUMBA_CACHE_DIR": cache, "NSGA_LAB_COMPILER": compiler}
    if folder:
        env["PYTHONPATH"] = str(folder)
    started = time.perf_counter()
    with Terminal([*COMMAND, "--seed", "1"], env=env, cwd=folder) as app:
        while b"evaluations" not in app.output:
            app.read(0.01, emulate=False)
            assert app.process.poll() is None
        return time.perf_counter() - started


def python_seconds():
    """The least that any program with these libraries waits."""
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import numba, textual.app"], check=True)
    return time.perf_counter() - started


def main():
    rounds = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as tuned, tempfile.TemporaryDirectory() as plain:
            starts = [start_seconds(tuned), start_seconds(tuned)]
            starts += [start_seconds(plain, "plain"), start_seconds(plain, "plain")]
        rounds.append([python_seconds(), *starts])
    floor, *starts = map(median, zip(*rounds, strict=True))
    print(f"importing Numba and Textual: {floor:.2f} s")
    for kind, seconds in zip(
        ("first", "later", "first, plain", "later, plain"), starts, strict=True
    ):
        print(f"{kind}: {seconds:.1f} s, {seconds / floor:.1f} times that")
