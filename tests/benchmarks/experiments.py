"""The paper's experiment on one core and on two, and memory against the number of runs."""

import os
import re
import subprocess
from statistics import median

from tests.terminal import COMMAND


def measured(arguments):
    """The seconds spent on the runs, and the peak resident MB."""
    command = [*COMMAND, "experiment", *arguments.split(), "--seed", "1"]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    remarks = process.stderr.read()
    peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1000
    return float(re.search(r"evaluations in ([\d.]+) s", remarks)[1]), peak


def main():
    rounds = [[measured(f"paper --jobs {jobs}")[0] for jobs in (1, 2)] for _ in range(3)]
    print("Table 1, seconds on one core and on two:", *rounds)
    print(f"  median speed-up {median(one / two for one, two in rounds):.2f}")
    for arguments in ("paper", "sweep -n 11 -N 4 --runs 10", "sweep -n 11 -N 4 --runs 20000"):
        print(f"{arguments}: peak {measured(arguments)[1]:.0f} MB")
