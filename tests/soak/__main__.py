"""Take random walks and check drawn verdicts until the time is up. A failure gives status 1."""

import argparse
import asyncio
import contextlib
import faulthandler
import gc
import itertools
import os
import secrets
import sys
import tempfile
import threading
import time
import traceback
from pathlib import Path

from sim.engine.warming import every_kind, warm_up
from tests.soak.launches import write_users_files
from tests.soak.verdicts import check_verdict
from tests.soak.walks import Walk

# Beyond a second for each input.
FROZEN_AFTER_SECONDS = 300


def report_freeze(seed):
    print(f"walk {seed} froze here:", file=sys.__stdout__, flush=True)
    faulthandler.dump_traceback(sys.__stdout__)
    os._exit(1)


def has_passed(seed, length):
    watchdog = threading.Timer(FROZEN_AFTER_SECONDS + length, report_freeze, [seed])
    watchdog.start()
    with tempfile.TemporaryFile("w") as silence, contextlib.redirect_stderr(silence):
        try:
            asyncio.run(Walk(seed, length).take())
            check_verdict(seed)
        except Exception:
            print(traceback.format_exc(), file=sys.__stdout__, flush=True)
            return False
        finally:
            watchdog.cancel()
            # Each app takes all that exists from the collector, so no walk would ever be freed.
            gc.unfreeze()
            gc.collect()
    return True


def main():
    parser = argparse.ArgumentParser(prog="make soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**9), help="of the first")
    parser.add_argument("--walks", type=int, help="stop after so many")
    parser.add_argument("--length", type=int, default=100, help="inputs in a walk")
    options = parser.parse_args()
    warm_up(every_kind())
    end = time.monotonic() + 60 * options.minutes
    seeds = itertools.islice(itertools.count(options.seed), options.walks)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_users_files(Path(folder))
        in_time = itertools.takewhile(lambda _: time.monotonic() < end, seeds)
        passed = {seed: has_passed(seed, options.length) for seed in in_time}
    failed = [seed for seed in passed if not passed[seed]]
    print(f"{len(passed)} walks from seed {options.seed}; {len(failed)} failed", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
