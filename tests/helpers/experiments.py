"""Small experiments, their commands, and a Dask cluster to run them on."""

import json
import subprocess
import sys
from contextlib import ExitStack
from functools import cache

import pytest

import sim
from sim.assessment.window import Window
from sim.experiments.plans import Plan, grid
from sim.experiments.summary import Summary
from sim.platforms import IS_WINDOWS
from sim.variants import PAPER_VARIANTS
from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.terminal import COMMAND
from tests.helpers.waiting import wait_until

SMALL_CELLS = grid({"bits": [20], "population": [7], "variant": PAPER_VARIANTS})
SMALL_PLAN = Plan(
    "sweep", SMALL_CELLS, (Window(1, 10), Window(8, 12)), runs=1, seed=5, runs_with_series=1
)


def rows_of(plan, results):
    summary = Summary(plan)
    for job, outcome in results:
        summary.add(job, outcome)
    return summary.rows()


QUIET = {"seed": 1, "progress": False}


@cache
def some_runtimes():
    sizes = {"bits": [6, 9, 14], "population": ["1.5x", "4x"], "variant": ["classic", "steady"]}
    return sim.runtime(problem=["oneminmax", "lotz"], **sizes, runs=6, budget=25, **QUIET)


SMALL_SWEEP = "experiment sweep -n 301 -N 51 --runs 40 --format json"


def start_command(*words, **options):
    command = [*COMMAND, *" ".join(words).split()]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


class Cluster(ExitStack):
    def __init__(self, folder):
        if IS_WINDOWS:
            pytest.skip("Dask's scheduler does not start under Wine")
        super().__init__()
        self._folder, self._workers = folder, 0

    def _dask(self, program, prelude, *arguments):
        code = f"import sys; {prelude}; from distributed.cli.dask_{program} import main; main()"
        command = [sys.executable, "-c", code, *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
        log = self.enter_context((self._folder / "log").open("a"))
        process = self.enter_context(subprocess.Popen(command, stderr=log, cwd=self._folder))
        self.callback(process.kill)
        return process

    def scheduler(self, prelude="pass"):
        """It has no nsga-lab."""
        return self._dask("scheduler", f"{WITHOUT_SIM}; {prelude}", "--port", "0")

    def worker(self, prelude="pass"):
        process = self._dask(
            "worker", prelude, "--no-nanny", "--nthreads", "1", "--local-directory", "."
        )
        self._workers += 1
        wait_until(
            lambda: (
                (self._folder / "log").read_text("utf-8").count("Registered to") == self._workers
            )
        )
        return process

    @property
    def address(self):
        return json.loads((self._folder / "scheduler.json").read_text("utf-8"))["address"]


WITHOUT_SIM = "sys.modules['sim'] = None"
RUNTIME = "experiment runtime --seed 1"


def runtime_json(options, **more):
    return strict_json(nsga_lab(RUNTIME, options, "--format json", **more).stdout)


@cache
def some_sweep():
    return sim.sweep(problem="zdt1", population=[8, 12], windows=[(2, 3), (4, 5)], runs=6, **QUIET)
