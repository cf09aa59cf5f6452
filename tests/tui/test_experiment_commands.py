import json
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest

from sim.platforms import IS_WINDOWS
from tests.commands import assert_refused, nsga_lab, stored_runs, strict_json
from tests.manual import DOCS
from tests.terminal import COMMAND
from tests.tui.driving import running
from tests.user_files import script
from tests.waiting import wait_until

SWEEP = "experiment sweep -n 301 -N 51 --runs 40 --format json"


def start(*words, **options):
    command = [*COMMAND, *" ".join(words).split()]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


def test_the_papers_table_and_figure(tmp_path):
    command = f"experiment paper --seed 1 --out {tmp_path}/runs"
    rows = strict_json(nsga_lab(command, "--format json").stdout)["rows"]
    assert len(rows) == 18
    for row in rows:
        assert all(abs(a - b) <= 1 for a, b in zip(row["quartiles"], row["paper"], strict=True)), (
            row
        )
        assert row["guarantee_broken"] == (None if row["variant"] == "classic" else 0)
    again = nsga_lab(command, "--plot", tmp_path / "figure.PDF")
    assert "180 are stored already" in again.stderr
    assert again.stdout.count("MEI N = 76") == 2
    assert (tmp_path / "figure.PDF").read_bytes().startswith(b"%PDF")


def test_scaling(tmp_path):
    result = nsga_lab(
        "experiment scaling -n 51,201 --seed 1 --format json --plot", tmp_path / "a.svg"
    )
    document = strict_json(result.stdout)
    assert [row["population"] for row in document["rows"]] == [26] * 3 + [101] * 3
    assert all(r["median_ci"][0] <= r["median"] <= r["median_ci"][1] for r in document["rows"])
    assert document["growth"]["classic"]["per_doubling"] > 0.5
    assert "<svg" in (tmp_path / "a.svg").read_text("utf-8")


@pytest.mark.slow
def test_an_interrupted_and_then_killed_experiment_resumes_to_the_same_result(tmp_path):
    # On Windows, one process cannot interrupt just one other, and SIGTERM kills.
    endings = {signal.SIGTERM: 1} if IS_WINDOWS else {signal.SIGINT: 130, signal.SIGKILL: -9}
    for ending, status in endings.items():
        before = stored_runs(tmp_path)
        with start(SWEEP, f"--jobs 1 --out {tmp_path}") as process:
            wait_until(lambda before=before: stored_runs(tmp_path) > before)
            process.send_signal(ending)
            assert process.wait() == status
    assert stored_runs(tmp_path) < 120
    resumed = strict_json(nsga_lab(SWEEP, "--out", tmp_path).stdout)
    assert resumed == strict_json(nsga_lab(SWEEP, f"--jobs 3 --seed {resumed['seed']}").stdout)

    def contents():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}

    before = contents()
    assert_refused(nsga_lab(SWEEP, "-N 50 --out", tmp_path), "other settings")
    assert contents() == before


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
        done = nsga_lab(SWEEP, arguments)
        assert (done.returncode, "Traceback" in done.stderr) == (2, False)
        assert "has no nsga-lab; install nsga-lab" in done.stderr
        unfit.kill()
        cluster.worker()
        with start(SWEEP, arguments, stderr=subprocess.PIPE) as process:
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
        done = nsga_lab(SWEEP, f"--seed 2 --scheduler {cluster.address}")
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert cause in done.stderr.splitlines()[-1]


def test_two_starts_on_a_new_directory_agree_on_the_seed(tmp_path, monkeypatch):
    from sim.api.execution import Execution
    from sim.experiments import store
    from sim.experiments.plans import paper_plan

    replacing = store.replacing

    def overtaken(*arguments, **options):
        monkeypatch.setattr(store, "replacing", replacing)
        store.Store(tmp_path, paper_plan(1, seed=7))
        return replacing(*arguments, **options)

    monkeypatch.setattr(store, "replacing", overtaken)
    execution = Execution(out=tmp_path)
    _, plan = execution._open_store(tmp_path, paper_plan(1, seed=8))
    assert plan.seed == store.stored_seed(tmp_path) == 7


@pytest.mark.slow
def test_a_cluster_gives_the_same_result_though_a_worker_is_killed(tmp_path):
    with Cluster(tmp_path) as stack:
        stack.scheduler()
        workers, address = [stack.worker() for _ in range(2)], stack.address
        with start(SWEEP, f"--seed 2 --scheduler {address} --out {tmp_path}/out") as process:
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
    assert strict_json(output) == strict_json(nsga_lab(SWEEP, "--seed 2").stdout)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("paper --runs 0", "runs must be"),
        ("paper --jobs 0", "--jobs must be"),
        ("paper --plot figure.gif", ".png"),
        ("scaling -n 100", "odd n"),
        ("sweep --windows 5-1", "last generation"),
        ("sweep --windows soon", "FIRST-LAST"),
        ("sweep -N 4,x", "'x'"),
        ("sweep --mating ,", "at least one"),
        ("sweep --problem zdt1,lotz", "sweep them apart"),
        ("sweep --problem zdt1 --budget 5", "does not apply to ZDT1"),
    ],
)
def test_bad_experiments_are_refused(arguments, cause):
    assert_refused(nsga_lab("experiment", arguments), cause)


@pytest.mark.slow
async def test_the_app_runs_twenty_seeds_in_the_background():
    async with running() as session:
        await session.press("m", "escape", "right")
        await session.at(1)
        await session.press("m")
        await session.until("60 of 60 runs")
        assert "1. Steady-state 5.00" in session.prose
        await session.press("escape")
        await session.enter("population", "12")
        await session.press("m")
        await session.until("60 of 60 runs")
        assert {cell.population for cell in session.app.studies.present.plan.cells} == {12}


def test_a_sweep_compares_its_settings():
    command = "experiment sweep -n 41 -N 9,12 --variants classic,spea2 --seed 1 --compare"
    (comparison,) = strict_json(nsga_lab(command, "--format json").stdout)["comparison"]
    ranking, table = comparison["ranking"], nsga_lab(command).stdout
    assert [(place["variant"], place["population"]) for place in ranking[::3]] == [
        ("spea2", 12),
        ("classic", 9),
    ]
    assert [place["mean"] for place in ranking] == sorted(place["mean"] for place in ranking)
    assert f"1. SPEA2 N=12 {ranking[0]['mean']:.3g}" in " ".join(table.split())
    assert f"N=9 in {ranking[0]['over_next']['wins']} of 20 seeds" in table
    assert "sign test" not in nsga_lab(command, "--format csv").stdout
