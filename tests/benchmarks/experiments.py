"""The paper's experiment on one core and on two, and memory against the number of runs."""

import re
from statistics import median

from tests.benchmarks.memory import run_and_weigh
from tests.helpers.terminal import COMMAND


def measured(arguments):
    """The seconds spent on the runs, and the peak resident MB."""
    command = [*COMMAND, "experiment", *arguments.split(), "--seed", "1"]
    remarks, peak = run_and_weigh(command)
    return float(re.search(r"evaluations in ([\d.]+) s", remarks)[1]), peak


def main():
    rounds = [[measured(f"paper --jobs {jobs}")[0] for jobs in (1, 2)] for _ in range(5)]
    print("Table 1, seconds on one core and on two:", *rounds)
    print(f"  median speed-up {median(one / two for one, two in rounds):.2f}")
    for arguments in ("paper", "sweep -n 11 -N 4 --runs 10", "sweep -n 11 -N 4 --runs 20000"):
        print(f"{arguments}: peak {measured(arguments)[1]:.0f} MB")
