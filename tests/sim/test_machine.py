"""The steps that are written as LLVM instructions, against plain Python."""

import os
import subprocess
import sys

import numba
import numpy as np

from sim.kernel.machine import count_ones, place_of_one


def test_counting_and_finding_ones():
    find = numba.njit(lambda word, index: (count_ones(word), place_of_one(word, index)))
    for word in (1, 1 << 63, 2**64 - 1, *np.random.SFC64(1).random_raw(50).tolist()):
        places = [place for place in range(64) if word >> place & 1]
        found = [find(np.uint64(word), index) for index in range(len(places))]
        assert found == [(len(places), place) for place in places]


def test_the_same_on_a_processor_without_special_instructions():
    code = f"import {__name__} as tests; tests.test_counting_and_finding_ones()"
    env = {**os.environ, "NUMBA_CPU_NAME": "generic"}
    assert subprocess.run([sys.executable, "-c", code], env=env, check=False).returncode == 0
