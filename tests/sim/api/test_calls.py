import csv
import json
import threading
from pathlib import Path
from statistics import stdev

import numpy as np
import pandas as pd
import pytest

import sim
from tests.helpers.commands import nsga_lab, run_python, stored_runs, strict_json
from tests.helpers.experiments import Cluster
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import BEAM, NOTEBOOK_CELL, RULES, problem_file, run_cell, script

QUIET = {"seed": 1, "progress": False}
SMALL = {"population": 8, "windows": (2, 4), "runs": 3, **QUIET}


@quick_first(
    ("words", "kind", "arguments"),
    [
        (
            "runtime --problem lotz -n 6,9 -N 1.5x,30 --variants current,classic --budget 40",
            sim.runtime,
            {"problem": "lotz", "bits": np.array([6, 9]), "population": ["1.5x", 30]}
            | {"variant": ["current", "classic"], "budget": 40},
        ),
        (
            "sweep -n 12 -N 5 --mating fair,tournament --windows 1-5,3-4",
            sim.sweep,
            {"bits": 12, "population": 5, "mating": ("fair", "tournament")}
            | {"windows": [(1, 5), "3-4"]},
        ),
        (
            f"sweep --problem zdt1,{BEAM} -N 8 --crossover-eta 2,20 --windows 2-4 --variants spea2",
            sim.sweep,
            {"problem": ["ZDT1", Path(BEAM)], "population": 8, "crossover_eta": [2, 20]}
            | {"windows": (2, 4), "variants": "spea2"},
        ),
    ],
    count=2,
)
def test_a_call_gives_the_commands_result_and_so_does_its_folder(tmp_path, words, kind, arguments):
    command = (
        f"experiment {words} --runs 7 --seed 1 --compare --format json --raw raw.csv --out out"
    )
    printed = strict_json(nsga_lab(command, cwd=tmp_path).stdout)
    for result in (kind(**arguments, runs=7, **QUIET), sim.load_experiment(tmp_path / "out")):
        assert json.loads(result.text("json")) == printed
        for name in ("rows", "conclusions", "winners", "claims", "notes", "comparisons"):
            assert getattr(result, name) == printed[name]
        raw = pd.read_csv(tmp_path / "raw.csv")
        runs = pd.DataFrame(result.runs)
        assert list(raw) == list(runs) and len(raw) == 7 * len(pd.DataFrame(result.rows))
        assert np.array_equal(raw["seed"], runs["seed"])
        assert result._repr_html_().count("<tr>") == len(result.rows) + 1


def test_the_standard_deviations_are_those_of_the_runs():
    result = sim.sweep(problem="zdt1", variant="classic", **SMALL)
    (row,) = result.rows
    assert list(row)[-4:] == ["std", "hypervolume_std", "igd_plus_std", "unevenness_std"]
    for name, of_run in (("std", "mei_mean"), ("igd_plus_std", "igd_plus")):
        assert row[name] == pytest.approx(stdev(run[of_run] for run in result.runs))
    result = sim.runtime(bits=8, variant="steady", runs=4, **QUIET)
    assert result.rows[0]["std"] == stdev(run["evaluations_to_cover"] for run in result.runs) > 0


@pytest.mark.slow
def test_objects_run_in_workers_resume_and_open_without_their_code(tmp_path):
    def sweep(names):
        variants = ["classic", names["rule"], names["other"]]
        return sim.sweep(problem=names["problem"], variant=variants, out=tmp_path, **SMALL)

    result = sweep(run_cell())
    assert [row["variant"] for row in result.rows] == ["classic", "rule", "rule-2"]
    assert not result.failures and stored_runs(tmp_path) == 9
    (ranking,) = result.comparisons["relative_hypervolume"]
    in_rows = {row["variant"]: row["relative_hypervolume"] for row in result.rows}
    assert in_rows == {place["variant"]: place["mean"] for place in ranking["ranking"]}
    code = f"import sim; print(sim.load_experiment({str(tmp_path)!r}).text('json'))"
    assert strict_json(run_python(code).stdout) == json.loads(result.text("json"))

    next(tmp_path.glob("runs/*")).unlink()
    assert sweep(run_cell(f"\n\n{NOTEBOOK_CELL}", "<cell 7>")).rows == result.rows
    with pytest.raises(ValueError, match="bowls, or something that it uses, has changed"):
        sweep(run_cell(NOTEBOOK_CELL.replace("SHIFT = 1.0", "SHIFT = 0.5")))


@pytest.mark.slow
def test_an_object_gives_the_runs_of_the_same_code_in_a_file_also_on_a_cluster(tmp_path):
    (tmp_path / "p.py").write_text(NOTEBOOK_CELL.format(pid=0))
    of_file = sim.sweep(problem=tmp_path / "p.py", variant=f"{tmp_path}/p.py:rule", **SMALL)
    names = run_cell()
    with Cluster(tmp_path) as cluster:
        cluster.scheduler()
        cluster.worker()
        for where in ({}, {"scheduler": cluster.address}):
            (row,) = sim.sweep(
                problem=names["problem"], variant=names["rule"], **where, **SMALL
            ).rows
            assert row == of_file.rows[0] | {"problem": "bowls", "variant": "rule"}


def test_what_cannot_be_pickled_runs_here_and_leaves_other_runs_alive(tmp_path, capsys):
    lock = threading.Lock()
    calls = []
    problem = sim.Problem(lambda x: calls.append(lock) or x, [0, 0], [1, 1])
    run = sim.Run(sim.Settings(problem=str(problem_file(tmp_path)), population=4))
    result = sim.sweep(problem=problem, variant="current", **SMALL | {"progress": True})
    assert calls and result.rows[0]["runs"] == 3
    assert "cannot be pickled, so it runs in this process" in capsys.readouterr().err
    run.advance(2)
    assert run.generation == 2


@pytest.mark.slow
def test_failed_runs_are_named_and_all_failing_is_an_error(capsys):
    flaky = run_cell(NOTEBOOK_CELL.replace("os.getpid() != {pid}", "x[0, 0] > -0.8"))["problem"]
    result = sim.sweep(problem=flaky, variant="classic", **SMALL | {"runs": 30})
    assert 0 < len(result.failures) == 30 - len(result.runs) < 30
    assert "bowls, line 5: AssertionError" in capsys.readouterr().err
    with pytest.raises(ValueError, match="all of the first 3 runs failed"):
        sim.sweep(bits=9, variant=sim.Rule(score=lambda points: None), **SMALL)


@pytest.mark.slow
def test_a_stored_experiment_on_a_script_opens_without_that_script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = script(tmp_path, options="12")
    variants = ["script", RULES / "crowding.py"]
    result = sim.sweep(script="s.py", variant=variants, runs=7, out="out", **QUIET)
    path.unlink()
    assert sim.load_experiment("out").text("json") == result.text("json")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"generations": 5}, "no setting or option 'generations'"),
        ({"population": []}, "population needs at least one value"),
        ({"windows": (1, 2, 3)}, "a window is FIRST-LAST"),
        ({"variant": len}, "must be a name or a sim.Rule"),
        ({"problem": len}, "must be a name, a sim.Problem"),
        ({"seed": [1, 2]}, "seed must be a whole number"),
        ({"raw": "runs.xlsx"}, "ends in .csv"),
        ({"out": 3}, "out must be a path"),
    ],
)
def test_a_bad_argument_is_a_value_error(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sim.sweep(**arguments)


@pytest.mark.parametrize("manifest", [None, '{"format_version": 1, "cells": [3]}'])
def test_a_folder_that_holds_no_experiment_is_refused_and_left_alone(tmp_path, manifest):
    if manifest:
        (tmp_path / "experiment.json").write_text(manifest)
    with pytest.raises(ValueError, match="is damaged" if manifest else "holds no experiment"):
        sim.load_experiment(tmp_path)
    assert not (tmp_path / "runs").exists()


def test_the_default_window_does_not_depend_on_the_order_of_the_sizes():
    def rows(bits):
        return sim.sweep(problem="ojzj-2", bits=bits, variant="classic", runs=1, **QUIET).rows

    assert rows([6, 8]) == rows([8, 6])[::-1] and rows([6, 8])[1:] == rows(8)


@pytest.mark.slow
def test_raw_keeps_a_users_name_from_being_a_formula(tmp_path):
    rule = sim.Rule(score=lambda points: points[:, 0])
    problem = sim.Problem(lambda x: x, [0, 0], [1, 1])
    problem.title = "=1+1"
    sim.sweep(problem=problem, variant=rule, raw=tmp_path / "raw.csv", **SMALL)
    with (tmp_path / "raw.csv").open() as file:
        assert {row["problem"] for row in csv.DictReader(file)} == {"'=1+1"}
