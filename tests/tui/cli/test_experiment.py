import signal

import pytest

from sim.platforms import IS_WINDOWS
from tests.helpers.commands import assert_refused, nsga_lab, stored_runs, strict_json
from tests.helpers.experiments import SMALL_SWEEP, start_command
from tests.helpers.waiting import wait_until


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
        with start_command(SMALL_SWEEP, f"--jobs 1 --out {tmp_path}") as process:
            wait_until(lambda before=before: stored_runs(tmp_path) > before)
            process.send_signal(ending)
            assert process.wait() == status
    assert stored_runs(tmp_path) < 120
    resumed = strict_json(nsga_lab(SMALL_SWEEP, "--out", tmp_path).stdout)
    assert resumed == strict_json(
        nsga_lab(SMALL_SWEEP, f"--jobs 3 --seed {resumed['seed']}").stdout
    )

    def contents():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}

    before = contents()
    assert_refused(nsga_lab(SMALL_SWEEP, "-N 50 --out", tmp_path), "other settings")
    assert contents() == before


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


def test_new_columns_come_last_and_a_sweep_compares_by_every_measure(tmp_path):
    rows = nsga_lab("run --problem zdt1 -N 2 --seed 1 --generations 0 --format csv").stdout.split()
    assert rows[0].endswith(
        "failed,mating,seed,lane,population,mutation,unevenness,breaks,offspring,"
        "hypervolume_approximate"
    )
    assert rows[1].endswith("polynomial,,0,2,False")
    command = "experiment sweep --problem zdt1 -N 40 --runs 8 --seed 1 --compare --format json"
    document = strict_json(nsga_lab(command, "--plot", tmp_path / "f.svg").stdout)
    assert ",".join(document["rows"][0]).endswith(
        "runs,unevenness,breaks,offspring,hypervolume_approximate,"
        "std,hypervolume_std,igd_plus_std,unevenness_std"
    )
    assert list(document["comparisons"]) == ["unevenness", "gap", "hypervolume", "igd_plus"]
    assert document["comparison"] == document["comparisons"]["gap"]
    for measure in ("unevenness", "hypervolume"):
        worst = document["comparisons"][measure][0]["ranking"][-1]
        assert (worst["variant"], worst["mean"]) == ("classic", document["rows"][0][measure])
    assert "a clearly lower unevenness than Classic" in document["conclusions"][0]
    assert "8 runs each from seed 1" in (tmp_path / "f.svg").read_text("utf-8")
