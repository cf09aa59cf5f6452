import subprocess

import pytest

from tests.helpers.commands import nsga_lab, stored_runs, strict_json
from tests.helpers.experiments import SMALL_SWEEP, WITHOUT_SIM, Cluster, start_command
from tests.helpers.manual import DOCS
from tests.helpers.user_files import script
from tests.helpers.waiting import wait_until


@pytest.mark.slow
def test_a_cluster_gives_the_result_of_one_machine(tmp_path):
    sweep = "experiment sweep -n 21 -N 6 --runs 3 --seed 2 --format json"
    with Cluster(tmp_path) as cluster:
        cluster.scheduler()
        cluster.worker()
        on_cluster = nsga_lab(sweep, "--scheduler", cluster.address)
    assert strict_json(on_cluster.stdout) == strict_json(nsga_lab(sweep).stdout)


@pytest.mark.slow
def test_a_cluster_that_is_unfit_or_goes_away_is_named(tmp_path):
    with Cluster(tmp_path) as cluster:
        scheduler, unfit = cluster.scheduler(), cluster.worker(WITHOUT_SIM)
        arguments = f"--seed 2 --scheduler {cluster.address} --out {tmp_path}/out"
        done = nsga_lab(SMALL_SWEEP, arguments)
        assert (done.returncode, "Traceback" in done.stderr) == (2, False)
        assert "has no nsga-lab; install nsga-lab" in done.stderr
        unfit.kill()
        cluster.worker()
        with start_command(SMALL_SWEEP, arguments, stderr=subprocess.PIPE) as process:
            cluster.callback(process.kill)
            wait_until(lambda: stored_runs(tmp_path / "out") >= 1)
            scheduler.kill()
            _, errors = process.communicate(timeout=120)
        assert process.returncode == 2
        assert errors.splitlines()[-2].endswith("the same command resumes.")
        assert errors.splitlines()[-1].endswith("has gone")
        assert "Traceback" not in errors, errors


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pretence", "cause"),
    [
        (
            "import importlib.metadata as m; real = m.version; "
            "m.version = lambda name: '2020.1.0' if name == 'distributed' else real(name)",
            "the scheduler has distributed 2020.1.0; install distributed 20",
        ),
        # As in distributed 2025.1, whose greeting has no arguments.
        (
            "from distributed import Scheduler as S; real = S.identity; "
            "S.identity = lambda self: real(self)",
            "another version of Dask; install distributed 20",
        ),
    ],
    ids=["newer greeting", "older greeting"],
)
def test_a_scheduler_of_another_version_is_named(tmp_path, pretence, cause):
    with Cluster(tmp_path) as cluster:
        cluster.scheduler(pretence)
        wait_until(lambda: any(file.stat().st_size for file in tmp_path.glob("scheduler.json")))
        done = nsga_lab(SMALL_SWEEP, f"--seed 2 --scheduler {cluster.address}")
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert cause in done.stderr.splitlines()[-1]


@pytest.mark.slow
def test_a_cluster_gives_the_same_result_though_a_worker_is_killed(tmp_path):
    with Cluster(tmp_path) as stack:
        stack.scheduler()
        workers, address = [stack.worker() for _ in range(2)], stack.address
        with start_command(
            SMALL_SWEEP, f"--seed 2 --scheduler {address} --out {tmp_path}/out"
        ) as process:
            stack.callback(process.kill)
            wait_until(lambda: stored_runs(tmp_path / "out") >= 3)
            workers[0].kill()
            assert stored_runs(tmp_path / "out") < 120
            output, _ = process.communicate(timeout=120)
        # The worker runs elsewhere, and gets the files of problem and rule with the job.
        own = (
            "experiment sweep --problem beam.py -N 8 --runs 2 --windows 1-3 --seed 1 --format json"
        )
        own += " --variants current,rules/niches.py"
        on_cluster = nsga_lab(own, f"--scheduler {address}", cwd=DOCS)
        assert strict_json(on_cluster.stdout) == strict_json(nsga_lab(own, cwd=DOCS).stdout)
        # It shares this folder, in which a script overwrites a file and fails now and then.
        stack.worker()
        (tmp_path / "results.csv").write_text("earlier")
        script(tmp_path, "open('results.csv', 'w')", "assert x[0] < 1.97", options="6")
        own = f"experiment sweep --script s.py --windows 3-5 --seed 1 --scheduler {address}"
        failing = nsga_lab(own, cwd=tmp_path)
        assert failing.returncode == 2 and "AssertionError; in generation" in failing.stderr
        assert (tmp_path / "results.csv").read_text("utf-8") == "earlier"
        assert failing.stderr.count("overwrote or removed results.csv") == 1
    assert strict_json(output) == strict_json(nsga_lab(SMALL_SWEEP, "--seed 2").stdout)
