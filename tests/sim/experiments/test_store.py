import json
import os
from dataclasses import replace

import pandas
import pytest

import sim
from sim.experiments.lines import lines_of
from sim.experiments.measuring import measure
from sim.experiments.store import Store
from tests.helpers.commands import assert_refused, nsga_lab, stored_runs, strict_json
from tests.helpers.experiments import RUNTIME, SMALL_PLAN
from tests.helpers.user_files import simplex_file, write_problem_with_neighbour


def save(store, job):
    version = 1 if job.spec.assessment.waits_for_extremes else 2
    store.save(job, lines_of(job, measure(job), version))


def test_stored_runs_come_back_whole_and_open_in_pandas(tmp_path):
    store = Store(tmp_path, SMALL_PLAN)
    for job in SMALL_PLAN.jobs():
        save(store, job)
        assert store.load(job)[0] == measure(job)
    table = pandas.concat(pandas.read_json(p, lines=True) for p in tmp_path.glob("runs/*.jsonl"))
    assert len(table) == 6
    assert set(table.seed) == {job.spec.seed}
    assert set(table.product_version) == {sim.__version__}
    assert set(table.format_version) == {1}


def test_a_full_disk_leaves_no_half_run(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    store, job = Store(tmp_path, SMALL_PLAN), next(SMALL_PLAN.jobs())
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=f"No space.*{job.name}"):
        save(store, job)
    assert list((tmp_path / "runs").iterdir()) == []


def test_foreign_and_damaged_directories_are_refused(tmp_path):
    store, job = Store(tmp_path / "a", SMALL_PLAN), next(SMALL_PLAN.jobs())
    with pytest.raises(ValueError, match="holds no experiment"):
        Store(tmp_path, SMALL_PLAN)
    with pytest.raises(ValueError, match=r"other settings \(seed;"):
        Store(tmp_path / "a", replace(SMALL_PLAN, seed=6))
    (tmp_path / "a/runs" / f"{job.name}.jsonl").write_text("")
    with pytest.raises(ValueError, match="damaged"):
        store.load(job)
    (tmp_path / "a/experiment.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(ValueError, match="later nsga-lab"):
        Store(tmp_path / "a", SMALL_PLAN)


@pytest.mark.parametrize(
    "damage",
    [
        {"evaluations": -5},
        {"evaluations": None},
        {"evaluations_to_bound": "soon"},
        {"times_above_bound": 1.5},
        {"mei_tally": [[-4, 10]]},
        {"mei_tally": [[4, -10]]},
        {"mei_tally": [["4", 10]]},
        {"mei_tally": [[10**400, 10]]},
        {"mei_series": [[4, None, 5]]},
        {"feasible": "all"},
        {"failed": -1},
    ],
    ids=lambda damage: next(iter(damage)),
)
def test_a_stored_value_that_no_run_can_give_is_called_damaged(tmp_path, damage):
    store, job = Store(tmp_path, SMALL_PLAN), next(SMALL_PLAN.jobs())
    save(store, job)
    path = tmp_path / "runs" / f"{job.name}.jsonl"
    rows = [json.loads(line) | damage for line in path.read_text().splitlines()]
    path.write_text("\n".join(map(json.dumps, rows)))
    with pytest.raises(ValueError, match="jsonl is damaged"):
        store.load(job)


@pytest.mark.slow
def test_a_stored_verdict_says_that_the_hypervolume_is_approximated(tmp_path):
    simplex_file(tmp_path, 9)
    sweep = "experiment sweep --problem p.py -N 12 --runs 8 --windows 3-5 --compare --out out"
    sweep += " --format json --seed 1"
    first, again = (strict_json(nsga_lab(sweep, cwd=tmp_path).stdout) for _ in range(2))
    assert first == again and len(first["rows"][0]["reference"]) == 9
    assert first["rows"][0]["hypervolume_approximate"] and first["comparisons"]["hypervolume"]
    assert "The hypervolume is approximated" in " ".join(first["notes"][0])


@pytest.mark.slow
def test_an_experiment_keeps_its_runs_resumes_and_notices_a_changed_file(tmp_path):
    path = write_problem_with_neighbour(tmp_path, "assert calls < 19 or not os.path.exists('stop')")
    sweep = f"experiment sweep --problem {path} -N 6 --variants classic --runs 5 --windows 2-5"
    sweep += " --jobs 1 --seed 1 --format json"
    (tmp_path / "stop").touch()
    broken = nsga_lab(sweep, "--out out", cwd=tmp_path)
    assert (broken.returncode, stored_runs(tmp_path / "out")) == (2, 3)
    assert broken.stderr.count("sim.py, line 11: AssertionError; in generation") == 2
    (tmp_path / "stop").unlink()
    resumed = nsga_lab(sweep, "--out out", cwd=tmp_path)
    assert strict_json(resumed.stdout) == strict_json(nsga_lab(sweep).stdout)
    (tmp_path / "own/neighbour.py").write_text("WEIGHT = 30\n")
    assert "has changed since out was begun" in nsga_lab(sweep, "--out out", cwd=tmp_path).stderr


@pytest.mark.parametrize("damage", ["a negative runtime", "a run of brackets", "such a manifest"])
def test_a_damaged_directory_is_called_damaged(tmp_path, damage):
    command = RUNTIME, "-n 6 --runs 1 --variants classic --jobs 1 --out", tmp_path
    assert nsga_lab(*command).returncode == 0
    (run,) = tmp_path.glob("runs/*")
    path = tmp_path / "experiment.json" if "manifest" in damage else run
    negative = json.loads(run.read_text()) | {"evaluations": -5, "evaluations_to_cover": -5}
    path.write_text(json.dumps(negative) if "negative" in damage else "[" * 100_000)
    assert_refused(nsga_lab(*command), f"{path.name} is damaged")
