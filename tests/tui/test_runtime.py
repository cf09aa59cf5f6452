"""`experiment runtime`, and the app on fronts that can be covered."""

import csv
import io
import json
import math
import shutil
from pathlib import Path

import pytest

from sim.api import reporter
from sim.comparison.presets import PRESETS
from sim.experiments.execution import run_locally
from sim.experiments.plans import grid
from sim.experiments.races import Race
from sim.experiments.runtime import RuntimePlan
from tests.commands import assert_refused, nsga_lab, stored_runs, strict_json
from tests.lanes import lane_with, run_of
from tests.tiers import quick_first
from tests.tui.driving import SIZES, lanes_from, running
from tests.tui.reading import main_numbers

RUNTIME = "experiment runtime --seed 1"
STORED = Path(__file__).parents[1] / "sim/experiment_format_3"
ON_BITS = """\
import sim
front = [(k, 6 - k) for k in range(7)]
problem = sim.Problem(lambda x: (x.sum(axis=1), 6 - x.sum(axis=1)), bits=6, front=front)
"""


def results(options, **more):
    return strict_json(nsga_lab(RUNTIME, options, "--format json", **more).stdout)


@pytest.mark.parametrize(
    ("options", "mean", "deviation"),
    [("-n 20 -N 84 --mutation bit-wise", 4667, 1844), ("--problem ojzj-2", 3120, 2277)],
)
def test_the_mean_is_that_of_a_plain_model(options, mean, deviation):
    """The model made 300 runs. Three standard errors of the difference are allowed."""
    (row,) = results(f"{options} --variants classic --runs 900")["rows"]
    assert abs(row["mean"] - mean) < 3 * deviation * math.sqrt(1 / 300 + 1 / 900)
    assert row["median_ci"][0] <= row["median"] <= row["median_ci"][1]


def test_unfinished_runs_are_counted_and_lose(tmp_path):
    options = "-n 10,20 -N 1x,4x --variants classic --runs 8 --budget 200 --compare --plot r.svg"
    found = results(options, cwd=tmp_path)
    assert [row["population"] for row in found["rows"]] == [11, 44, 21, 84]
    tight, roomy = found["rows"][2:]
    assert (tight["runs"], tight["runs_unfinished"], roomy["runs_unfinished"]) == (8, 8, 0)
    assert tight["mean"] is tight["median"] is tight["median_ci"] is None
    assert [winner["population"] for winner in found["winners"][0]] == [44]
    assert found["advice"] == [[], []]
    figure = (tmp_path / "r.svg").read_text("utf-8")
    assert "Classic, N=4x" in figure and "n (bits)" in figure and "mathdefault" not in figure


def test_a_run_is_not_faster_than_one_whose_budget_ended_sooner():
    small, large = (lane_with(bits=4, population=size).without_seed() for size in (5, 500))
    plan = RuntimePlan("runtime", (small, large), (), runs=8, seed=1, budget=9)
    assert Race({small: [math.inf] * 8, large: [500] * 8}, plan).winners == []
    assert Race({small: [40] * 8, large: [math.inf] * 8}, plan).winners == [small]


def test_it_resumes_and_a_stored_experiment_gives_the_same_rows(tmp_path):
    options = "--problem ojzj-2,lotz -n 6 --variants classic,steady --runs 2 --budget 12"
    shutil.copytree(STORED, tmp_path / "out")
    next((tmp_path / "out/runs").iterdir()).unlink()
    resumed = nsga_lab(RUNTIME, options, "--format json --out out", cwd=tmp_path)
    assert "7 are stored already" in resumed.stderr and stored_runs(tmp_path / "out") == 8
    assert json.loads(resumed.stdout) == results(options)
    other = nsga_lab("experiment sweep --problem lotz --out out", cwd=tmp_path)
    assert_refused(other, "holds an experiment with other settings")


@pytest.mark.slow
def test_a_users_finite_front_is_covered_too(tmp_path):
    (tmp_path / "p.py").write_text(ON_BITS)
    rows = results("--problem p.py --runs 2", cwd=tmp_path)["rows"]
    assert [(row["population"], row["runs_unfinished"]) for row in rows] == [(28, 0)] * 3
    ran = nsga_lab("run --problem p.py --generations 30 --format csv", cwd=tmp_path)
    *_, row = csv.DictReader(io.StringIO(ran.stdout))
    assert row["covered"] == "7" and list(row).index("covered") > list(row).index("offspring")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-n 20,40 -N 30", "N=30 cannot hold the 41 points"),
        ("--problem zdt1", "ZDT1 has no known, finite front"),
        ("--problem oneminmax-4 -n 60", "4 times the 961 points"),
        ("-N x4", "not 'x4'"),
        ("--budget 0", "budget must be"),
    ],
)
def test_what_cannot_be_covered_is_refused(options, cause):
    assert_refused(nsga_lab(RUNTIME, options), cause)


def test_a_sweep_is_judged_by_the_points_covered():
    sweep = "experiment sweep --problem ojzj-2 --variants classic --mutation one-bit,bit-wise"
    found = strict_json(nsga_lab(sweep, "--runs 8 --seed 1 --compare --format json").stdout)
    assert [winner["mutation"] for winner in found["winners"][0]] == ["bit-wise"]


@quick_first("size", SIZES)
@quick_first("preset", ["four-objectives", "jump"], count=2)
async def test_the_app_leads_with_the_points_covered_and_marks_each_missing_one(preset, size):
    lanes = PRESETS[preset].lineup(1)
    async with running(size, lanes=lanes, generation=20) as session:
        missing = 0
        for lane, number in zip(lanes, main_numbers(session.app), strict=True):
            run = run_of(lane)
            run.advance(20)
            front = set(map(tuple, lane.problem.front.known_points.tolist()))
            held = front & set(map(tuple, run.objectives.tolist()))
            assert number == str(len(held)) and f"covered of {len(front)}" in session.text
            missing += len(front - held)
        pane = session.app.main.board.population.grid.lines()[:-1]
        assert "".join(pane).count("░") == missing > 0

        await session.press(*"vvvvts")
        await session.until("Why: the selection")


@pytest.mark.slow
async def test_a_preset_says_what_to_watch_and_e_waits_for_the_jump():
    async with running() as session:
        await session.find("preset jump")
        await session.until("Watch the two ends")
        await session.press("e")
        await session.until("very trade-off is held")


@pytest.mark.slow
async def test_many_seeds_in_the_app_go_by_the_points_covered():
    lanes = lanes_from("classic", "spea2", problem="oneminmax-4", bits=6, population=16)
    async with running(lanes=lanes) as session:
        await session.press("m")
        await session.until("SPEA2 has clearly more points covered than Classic")


@pytest.mark.slow
def test_a_front_that_a_run_has_beaten_gives_no_runtime(tmp_path):
    (tmp_path / "p.py").write_text(ON_BITS.replace("(k, 6 - k)", "(k, 7 - k)"))
    assert (
        "cannot be the true one"
        in nsga_lab(RUNTIME, "--problem p.py --budget 5", cwd=tmp_path).stderr
    )


def test_the_table_names_the_mutation_and_each_clear_lead():
    text = nsga_lab(RUNTIME, "-n 20 -N 2x,40x --variants steady --runs 8 --compare").stdout
    assert "one-bit" in text and "clearly faster than Steady-state N=840 (8 of 8 seeds)" in text


@pytest.mark.slow
async def test_the_headline_does_not_praise_an_even_lane_with_less_hypervolume():
    lanes = lanes_from("classic", "current", "spea2", problem="dtlz2-5")
    async with running(lanes=lanes, generation=121) as session:
        volumes = [lane.measures.hypervolume for lane in session.app.frame.lanes]
        assert volumes[2] < 0.9 * max(volumes) and "evenly" not in session.text


@pytest.mark.parametrize("damage", ["a negative runtime", "a run of brackets", "such a manifest"])
def test_a_damaged_directory_is_called_damaged(tmp_path, damage):
    command = RUNTIME, "-n 6 --runs 1 --variants classic --jobs 1 --out", tmp_path
    assert nsga_lab(*command).returncode == 0
    (run,) = tmp_path.glob("runs/*")
    path = tmp_path / "experiment.json" if "manifest" in damage else run
    negative = json.loads(run.read_text()) | {"evaluations": -5, "evaluations_to_cover": -5}
    path.write_text(json.dumps(negative) if "negative" in damage else "[" * 100_000)
    assert_refused(nsga_lab(*command), f"{path.name} is damaged")


def test_the_budget_is_said_first_and_a_long_run_shows_how_far_it_is(monkeypatch, capfd):
    said = nsga_lab(RUNTIME, "-n 6,8 -N 40 --runs 1 --budget 9").stderr
    assert said.splitlines()[1] == "A run's budget is 9 generations, or 400 evaluations."
    monkeypatch.setattr(reporter, "LONG_RUN_SECONDS", -1)
    monkeypatch.setattr(reporter, "SECONDS_BETWEEN_LINES", -1)
    cells = grid({"problem": ["lotz"], "bits": [60], "population": [100]})
    plan = RuntimePlan("runtime", cells, (), runs=1, seed=1, budget=9)
    list(
        run_locally(
            plan.jobs(), 1, reporter.RunProgress(reporter.Reporter(), 0, 1, 1).note_evaluations
        )
    )
    assert "0 of 1 runs; one has made 100 of at most 1,000 evaluations" in capfd.readouterr().err
