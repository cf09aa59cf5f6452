import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import sim
from sim.experiments.measuring import measure
from sim.experiments.store import Store
from tests.helpers.commands import assert_refused, nsga_lab, stored_runs, strict_json
from tests.helpers.experiments import RUNTIME, SMALL_PLAN, runtime_json
from tests.helpers.manual import ROOT


def test_a_directory_of_format_1_opens_and_its_seeds_give_the_same_runs(tmp_path):
    shutil.copytree(Path(__file__).parent / "experiment_format_1", tmp_path / "kept")
    store = Store(tmp_path / "kept", SMALL_PLAN)
    for job in SMALL_PLAN.jobs():
        assert store.load(job)[0] == replace(measure(job), readings=({}, {}))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_each_released_format_opens_as_it_is(tmp_path, version):
    folder = shutil.copytree(
        ROOT / f"tests/released/experiment_format_{version}", tmp_path / "kept"
    )
    before = {path: path.read_bytes() for path in folder.rglob("*.json*")}
    result = sim.load_experiment(folder)
    lines = [line for path in folder.glob("runs/*") for line in path.read_bytes().splitlines()]
    stored = sorted((line["seed"], line["evaluations"]) for line in map(json.loads, lines))
    assert sorted((run["seed"], run["evaluations"]) for run in result.runs) == stored
    assert result.conclusions and result.figure().axes and "booktabs" in result.text("latex")
    assert {path: path.read_bytes() for path in folder.rglob("*.json*")} == before


def test_a_directory_of_format_2_opens_whole(tmp_path):
    kept = shutil.copytree(ROOT / "tests/released/experiment_format_2", tmp_path / "kept")
    sweep = (
        "experiment sweep --problem large-front -n 20 --runs 1 --windows 3-6 --seed 5 --format json"
    )
    result = nsga_lab(sweep, "--out", kept)
    assert "3 are stored already" in result.stderr
    assert json.loads((kept / "experiment.json").read_text("utf-8"))["format_version"] == 2
    fresh = strict_json(nsga_lab(sweep).stdout)
    for row in fresh["rows"]:
        row |= {"unevenness": None, "breaks": None}
    assert strict_json(result.stdout) == fresh
    next(kept.glob("runs/*")).unlink()
    resumed = nsga_lab(sweep, "--compare --out", kept)
    assert "stored without their unevenness" in resumed.stderr
    rows = strict_json(resumed.stdout)["rows"]
    assert [row["unevenness"] for row in rows].count(None) == 2
    assert [row["hypervolume"] for row in rows] == [row["hypervolume"] for row in fresh["rows"]]


STORED = ROOT / "tests/released/experiment_format_3"


def test_it_resumes_and_a_stored_experiment_gives_the_same_rows(tmp_path):
    options = "--problem ojzj-2,lotz -n 6 --variants classic,steady --runs 2 --budget 12"
    shutil.copytree(STORED, tmp_path / "out")
    next((tmp_path / "out/runs").iterdir()).unlink()
    resumed = nsga_lab(RUNTIME, options, "--format json --out out", cwd=tmp_path)
    assert "7 are stored already" in resumed.stderr and stored_runs(tmp_path / "out") == 8
    assert json.loads(resumed.stdout) == runtime_json(options)
    other = nsga_lab("experiment sweep --problem lotz --out out", cwd=tmp_path)
    assert_refused(other, "holds an experiment with other settings")
