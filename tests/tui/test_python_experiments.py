"""`sim.sweep`, `sim.runtime` and `sim.load_experiment` give what the commands give."""

import csv
import inspect
import json
import os
import shutil
import threading
from pathlib import Path
from statistics import stdev

import numpy as np
import pandas as pd
import pytest

import sim
from sim.user_code.fingerprint import fingerprint
from tests.commands import nsga_lab, run_python, stored_runs, strict_json
from tests.manual import ROOT
from tests.tiers import quick_first
from tests.tui.test_experiment_commands import Cluster
from tests.user_files import BEAM, RULES, problem_file, script

QUIET = {"seed": 1, "progress": False}
SMALL = {"population": 8, "windows": (2, 4), "runs": 3, **QUIET}
CELL = """
import os, numpy as np, sim
SHIFT = 1.0
def bowls(x):
    assert os.getpid() != {pid}
    return np.column_stack([(x**2).sum(axis=1), ((x - SHIFT) ** 2).sum(axis=1)])
problem = sim.Problem(bowls, [-1, -1], [2, 2])
rule = sim.Rule(score=lambda points: points[:, 0])
other = sim.Rule(score=lambda points: points[:, 1])
"""


def notebook(text=CELL, cell="<cell 1>"):
    names = {"__name__": "__main__"}
    exec(compile(text.format(pid=os.getpid()), cell, "exec"), names)
    return names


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


@pytest.mark.parametrize("version", [1, 2, 3])
def test_each_released_format_opens_as_it_is(tmp_path, version):
    folder = shutil.copytree(ROOT / f"tests/sim/experiment_format_{version}", tmp_path / "kept")
    before = {path: path.read_bytes() for path in folder.rglob("*.json*")}
    result = sim.load_experiment(folder)
    lines = [line for path in folder.glob("runs/*") for line in path.read_bytes().splitlines()]
    stored = sorted((line["seed"], line["evaluations"]) for line in map(json.loads, lines))
    assert sorted((run["seed"], run["evaluations"]) for run in result.runs) == stored
    assert result.conclusions and result.figure().axes and "booktabs" in result.text("latex")
    assert {path: path.read_bytes() for path in folder.rglob("*.json*")} == before


@pytest.mark.slow
def test_objects_run_in_workers_resume_and_open_without_their_code(tmp_path):
    def sweep(names):
        variants = ["classic", names["rule"], names["other"]]
        return sim.sweep(problem=names["problem"], variant=variants, out=tmp_path, **SMALL)

    result = sweep(notebook())
    assert [row["variant"] for row in result.rows] == ["classic", "rule", "rule-2"]
    assert not result.failures and stored_runs(tmp_path) == 9
    (ranking,) = result.comparisons["relative_hypervolume"]
    in_rows = {row["variant"]: row["relative_hypervolume"] for row in result.rows}
    assert in_rows == {place["variant"]: place["mean"] for place in ranking["ranking"]}
    code = f"import sim; print(sim.load_experiment({str(tmp_path)!r}).text('json'))"
    assert strict_json(run_python(code).stdout) == json.loads(result.text("json"))

    next(tmp_path.glob("runs/*")).unlink()
    assert sweep(notebook(f"\n\n{CELL}", "<cell 7>")).rows == result.rows
    with pytest.raises(ValueError, match="bowls, or something that it uses, has changed"):
        sweep(notebook(CELL.replace("SHIFT = 1.0", "SHIFT = 0.5")))


@pytest.mark.slow
def test_an_object_gives_the_runs_of_the_same_code_in_a_file_also_on_a_cluster(tmp_path):
    (tmp_path / "p.py").write_text(CELL.format(pid=0))
    of_file = sim.sweep(problem=tmp_path / "p.py", variant=f"{tmp_path}/p.py:rule", **SMALL)
    names = notebook()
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
    flaky = notebook(CELL.replace("os.getpid() != {pid}", "x[0, 0] > -0.8"))["problem"]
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


@pytest.mark.parametrize("problem", ["oneminmax", "lotz", "zdt1", "ojzj-2", "large-front"])
def test_a_run_has_each_measure_under_the_name_of_its_column(problem):
    words = (
        f"run --problem {problem} -N 8 --variants current --seed 1 --generations 9 --format json"
    )
    row = strict_json(nsga_lab(words).stdout)["rows"][-1]
    run = sim.Run(sim.Settings(problem=problem, population=8, seed=1))
    run.advance(9)
    of_settings = {"variant", "mating", "seed", "lane", "population", "mutation", "offspring"}
    assert set(run.row()) == set(row) - of_settings <= set(dir(run))
    for name in run.row():
        assert getattr(run, name) == (row[name] if getattr(run, name) != np.inf else np.inf)
    assert hasattr(run, "unevenness") == ("unevenness" in row)


def test_a_fingerprint_follows_all_that_a_function_uses():
    source = """
import numpy as np
table = {{"weights": np.array([1, 2])}}
class Model:
    factor = 3
    def __call__(self, x): return helper(x) * self.factor
def helper(x, power=2): return [each**power for each in x * table["weights"]]
def make(shift): return lambda x: Model()(x) + shift
function = make(4)
"""
    texts = [source] + [
        source.replace(old, new)
        for old, new in (("[1, 2]", "[1, 3]"), ("= 3", "= 5"), ("=2", "=3"), ("(4)", "(6)"))
    ]
    prints = [fingerprint(notebook(text)["function"]) for text in texts]
    assert len(set(prints)) == 5
    assert fingerprint(notebook(f"\n{source}", "<another>")["function"]) == prints[0]


def test_every_public_name_has_a_doctest_and_names_its_parameters():
    for name in sim.__all__:
        value = getattr(sim, name)
        text = inspect.getdoc(value)
        assert ">>>" in text, name
        for parameter in inspect.signature(value).parameters.values():
            is_named = parameter.kind is not parameter.VAR_KEYWORD and name != "Result"
            assert not is_named or parameter.name[0] == "_" or parameter.name in text, parameter


@pytest.mark.slow
def test_raw_keeps_a_users_name_from_being_a_formula(tmp_path):
    rule = sim.Rule(score=lambda points: points[:, 0])
    problem = sim.Problem(lambda x: x, [0, 0], [1, 1])
    problem.title = "=1+1"
    sim.sweep(problem=problem, variant=rule, raw=tmp_path / "raw.csv", **SMALL)
    with (tmp_path / "raw.csv").open() as file:
        assert {row["problem"] for row in csv.DictReader(file)} == {"'=1+1"}
