"""The recipes of docs/CONTRIBUTING.md, followed step by step."""

import ast
import csv
import io
import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from typer.testing import CliRunner

import sim
from sim import problems
from sim.comparison.lineup import default_variants
from sim.comparison.presets import PRESETS
from sim.engine.run import open_runs
from sim.indicators import table
from tests.helpers.driving import running
from tests.helpers.lanes import lane_with, lanes_of, run_of
from tests.helpers.manual import ROOT, python_examples
from tests.helpers.tiers import quick_first
from tui.cli import cli

SIXTH_VARIANT = """
import sys
from sim.variants import VARIANTS
VARIANTS["sixth"] = VARIANTS["steady"]._replace(name="sixth", title="Sixth")
from tui.cli import main
main()
"""


@quick_first(
    "command",
    [
        "run --generations 3 --variants classic,sixth --plot lanes.svg",
        "experiment scaling --bits 11,21 --runs 2 --variants classic,sixth --plot scaling.svg",
        "experiment sweep --bits 11 --runs 2 --variants classic,sixth --compare --plot sweep.svg",
    ],
)
def test_a_sixth_variant_needs_only_its_row(command, tmp_path):
    arguments = [sys.executable, "-c", SIXTH_VARIANT, *command.split()]
    done = subprocess.run(arguments, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert done.returncode == 0, done.stderr
    assert "sixth" in done.stdout and "ixth" in next(tmp_path.glob("*.svg")).read_text("utf-8")


def test_a_compiled_problem_without_its_branch_is_refused():
    spec = lane_with(problem="zdt1")
    unknown = replace(spec.problem, kernel_code=99)
    with pytest.raises(NotImplementedError, match=r"scoring\.py lacks ZDT1"):
        open_runs([replace(spec, problem=unknown)])


PROBLEM_FILE, PROBLEM_ROW, INDICATOR_ENTRY = python_examples("CONTRIBUTING.md")
ON_BITS = """
import numpy as np
from sim.fronts.real import RealFront
from sim.problems.evaluator import Evaluator
from sim.problems.spec import Objective, ProblemSpec

def evaluate(x):
    weights = np.arange(COUNT * x.shape[1]).reshape(-1, COUNT) % 7 - 3.0
    return x @ weights

def define(bits=12):
    return ProblemSpec(
        title="Weights",
        objectives=tuple(Objective(f"w{n}", maximised=True) for n in range(COUNT)),
        front=RealFront([True] * COUNT),
        bits=bits,
        has_size=True,
        evaluator=Evaluator(evaluate),
        default_population=10,
    )
"""
ON_REALS = """
import numpy as np
from sim.fronts.real import RealFront
from sim.problems.evaluator import Evaluator
from sim.problems.spec import ProblemSpec, minimised

def evaluate(x):
    return ((x[:, None, :] - np.eye(COUNT)) ** 2).sum(axis=2)

def define():
    return ProblemSpec(
        title="Corners",
        objectives=minimised(COUNT),
        front=RealFront([False] * COUNT),
        bounds=np.array([[0.0] * COUNT, [1.0] * COUNT]),
        evaluator=Evaluator(evaluate),
        default_population=10,
    )
"""


def command(words, *paths):
    """Run it in this process, which has the new problem or indicator."""
    arguments = [*words.split(), *map(str, paths)]
    with patch("sys.argv", ["nsga-lab", *arguments]):
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert result.exit_code == 0
    return result


def csv_rows(words):
    return list(csv.DictReader(io.StringIO(command(f"{words} --format csv").stdout)))


@pytest.fixture
def add_problem(tmp_path, monkeypatch):
    def add(name, source, row):
        (tmp_path / f"{row.partition(':')[0]}.py").write_text(source)
        monkeypatch.setattr(problems, "__path__", [*problems.__path__, str(tmp_path)])
        monkeypatch.setitem(problems.PROBLEMS, name, row)

    return add


async def assert_works_everywhere(name, title, evaluate):
    for variant in ("classic", "current", "steady", "spea2"):
        run = run_of(lane_with(problem=name, variant=variant, population=10, seed=1))
        run.advance(5)
        assert np.allclose(run.objectives, evaluate(run.genomes))

    rows = csv_rows(f"run --problem {name} -N 10 --generations 5 --seed 1 --variants spea2")
    assert float(rows[-1]["gap"]) == run.mei
    sweep = f"experiment sweep --problem {name} -N 10 --windows 2-4 --runs 2 --compare"
    assert title in command(sweep).stdout

    settings = sim.Settings(problem=name, population=10, seed=1)
    variants = default_variants(lane_with(problem=name).definition)
    async with running(lanes=lanes_of(settings, variants), generation=5) as session:
        assert title in session.text
        await session.press(*"vvvvt", "s")
        await session.until("Why: the selection of generation")


async def test_the_manuals_problem_needs_only_its_file_and_its_row(add_problem):
    ((name, row),) = ast.literal_eval(f"{{{PROBLEM_ROW}}}").items()
    add_problem(name, PROBLEM_FILE, row)
    names = {}
    exec(PROBLEM_FILE, names)
    await assert_works_everywhere(name, "Fonseca", names["evaluate"])


@quick_first(("title", "count"), [("Weights", 2), ("Weights", 4), ("Corners", 3), ("Corners", 10)])
async def test_a_problem_may_have_bits_or_reals_and_many_objectives(add_problem, title, count):
    name = f"{title.lower()}{count}"
    source = f"COUNT = {count}" + (ON_BITS if title == "Weights" else ON_REALS)
    add_problem(name, source, f"{name}:define")
    names = {}
    exec(source, names)
    await assert_works_everywhere(name, title, names["evaluate"])


async def test_dtlz2_is_pymoos_and_stands_in_the_menu_the_presets_and_the_help():
    from pymoo.problems import get_problem

    theirs = get_problem("dtlz2", n_var=12, n_obj=3)
    await assert_works_everywhere("dtlz2", "DTLZ2", theirs.evaluate)
    front = lane_with(problem="dtlz2").problem.front.known_points
    assert np.allclose(np.linalg.norm(front, axis=1), 1) and len(front) == 41 * 42 // 2
    assert re.search(r"--problem[^-]*large-front[^-]*dtlz2", command("--help").stdout)
    async with running() as session:
        await session.enter("problem", "dtlz2")
        await session.until(lambda: session.app.frame.problem.title == "DTLZ2")
        await session.press("p")
        await session.until(PRESETS["dtlz2"].title)


@pytest.fixture
def distinct(monkeypatch):
    indicator = eval(INDICATOR_ENTRY, vars(table))
    monkeypatch.setitem(table.INDICATORS, indicator.name, indicator)


def distinct_best(run):
    points = run.objectives * run.engine.spec.problem.signs
    dominated = [any((other >= p).all() and (other > p).any() for other in points) for p in points]
    return len(np.unique(points[~np.array(dominated)], axis=0))


@quick_first("problem", ["oneminmax", "lotz", "zdt1", "dtlz2"])
async def test_a_new_indicator_is_on_the_screen_and_last_in_each_row(distinct, problem):
    lane = lane_with(problem=problem, variant="classic", population=12, seed=1)
    run = run_of(lane)
    run.advance(7)
    options = f"--problem {problem} -N 12 --variants classic --seed 1"
    row = csv_rows(f"run {options} --generations 7")[-1]
    assert list(row.items())[-1] == ("distinct", str(distinct_best(run)))
    (row,) = csv_rows(f"experiment sweep {options} --windows 2-3 --runs 1")
    assert list(row)[-1] == "distinct" and 1 <= int(row["distinct"]) <= 12

    async with running(lanes=(lane,), generation=7) as session:
        await session.press("t")
        await session.until(f"distinct points {distinct_best(run)}")
        while session.app.frame.tracked != "distinct":
            before = session.app.frame.tracked
            await session.press("M")
            await session.until(lambda before=before: session.app.frame.tracked != before)
        await session.until(lambda: not session.app.frame.progress)
        assert session.app.frame.lanes[0].series.highs[7] == distinct_best(run)


@pytest.mark.parametrize(
    ("version", "options"),
    [
        (1, "-n 20 -N 7 --windows 1-10,8-12"),
        (2, "--problem large-front -n 20 --windows 3-6"),
    ],
)
def test_experiments_stored_before_a_new_indicator_still_open(distinct, version, options, tmp_path):
    kept = shutil.copytree(ROOT / f"tests/released/experiment_format_{version}", tmp_path / "kept")
    sweep = f"experiment sweep {options} --runs 1 --seed 5 --format json"
    resumed = command(f"{sweep} --out", kept)
    assert "3 are stored already" in resumed.stderr
    assert re.search("stored without them: .*distinct", resumed.stderr)
    fresh_rows = json.loads(command(sweep).stdout)["rows"]
    for stored, fresh in zip(json.loads(resumed.stdout)["rows"], fresh_rows, strict=True):
        assert stored["quartiles"] == fresh["quartiles"]
        assert stored["distinct"] is None and fresh["distinct"] > 0
