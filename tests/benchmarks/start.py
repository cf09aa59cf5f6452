"""From the command to the first picture, with and without a cache, beside an earlier commit."""

import os
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from tests.terminal import COMMAND, Terminal

ROOT = Path(__file__).parents[2]
EARLIER = os.environ.get("EARLIER", "ef96825")


def start_seconds(tree=ROOT, cache=None):
    env = {"PYTHONPATH": str(tree), **({"NUMBA_CACHE_DIR": str(cache)} if cache else {})}
    started = time.perf_counter()
    with Terminal([*COMMAND, "--seed", "1"], env=env, cwd=tree) as app:
        while b"evaluations" not in app.output:
            app.read(0.01, emulate=False)
            assert app.process.poll() is None
        return time.perf_counter() - started


@contextmanager
def earlier_tree():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", EARLIER], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield folder


def main():
    with earlier_tree() as folder:
        for kind in ("first start", "later starts"):
            rounds = [
                [
                    start_seconds(tree, folder / f"{turn}-{n}")
                    for n, tree in enumerate((ROOT, folder))
                ]
                for turn in range(3)
            ]
            ours, earlier = map(median, zip(*rounds, strict=True))
            print(f"{kind}: {ours:.1f} s, {ours / earlier:.2f} of {EARLIER}'s {earlier:.1f} s")
