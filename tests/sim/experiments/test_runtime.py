import csv
import io
import math

import pytest

import sim
from sim.api import reporter
from sim.experiments.execution import run_locally
from sim.experiments.plans import grid
from sim.experiments.races import Race
from sim.experiments.runtime import RuntimePlan
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.experiments import RUNTIME, runtime_json
from tests.helpers.lanes import lane_with
from tests.helpers.tiers import quick_first

ON_BITS = """\
import sim
front = [(k, 6 - k) for k in range(7)]
problem = sim.Problem(lambda x: (x.sum(axis=1), 6 - x.sum(axis=1)), bits=6, front=front)
"""


@pytest.mark.parametrize(
    ("options", "mean", "deviation"),
    [("-n 20 -N 84 --mutation bit-wise", 4667, 1844), ("--problem ojzj-2", 3120, 2277)],
)
def test_the_mean_is_that_of_a_plain_model(options, mean, deviation):
    """The model made 300 runs. Three standard errors of the difference are allowed."""
    (row,) = runtime_json(f"{options} --variants classic --runs 900")["rows"]
    assert abs(row["mean"] - mean) < 3 * deviation * math.sqrt(1 / 300 + 1 / 900)
    assert row["median_ci"][0] <= row["median"] <= row["median_ci"][1]


def test_unfinished_runs_are_counted_and_lose(tmp_path):
    options = "-n 10,20 -N 1x,4x --variants classic --runs 8 --budget 200 --compare --plot r.svg"
    found = runtime_json(options, cwd=tmp_path)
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


@pytest.mark.slow
def test_a_users_finite_front_is_covered_too(tmp_path):
    (tmp_path / "p.py").write_text(ON_BITS)
    rows = runtime_json("--problem p.py --runs 2", cwd=tmp_path)["rows"]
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


BIT_WISE = {"mutation": "bit-wise"}
PUBLISHED = {"mutation": "bit-wise", "mating": "tournament"}
# The settings, and the mean, the standard deviation and the number of the other's runs.
KNOWN = [
    ({"problem": "ojzj-2", "bits": 10, "variant": "gsemo"}, 2307, 1588, 300),
    ({"problem": "ojzj-3", "bits": 12, "mutation": "heavy-tailed"}, 16938, 13073, 300),
    ({"problem": "ojzj-3", "bits": 12, "crossover": "uniform"}, 12063, 9888, 300),
    ({"problem": "lotz", "bits": 14, "crossover": "one-point", **BIT_WISE}, 4297, 1711, 300),
    ({"bits": 20, "population": 30, "variant": "balanced", **BIT_WISE}, 2162, 893, 300),
    ({"bits": 20, "population": 21, "variant": "truthful", **BIT_WISE}, 2572, 1144, 300),
    (
        {"problem": "lotz-4", "bits": 6, "population": 32, "variant": "truthful", **BIT_WISE},
        251,
        86,
        300,
    ),
    ({"bits": 100, "population": "1.5x", "variant": "shuffled", **PUBLISHED}, 48900, 11300, 50),
    ({"bits": 100, "variant": "gsemo", **BIT_WISE}, 97800, 30300, 50),
    ({"problem": "lotz", "bits": 30, "variant": "gsemo", **BIT_WISE}, 19400, 5500, 50),
]


@quick_first(["settings", "mean", "deviation", "count"], KNOWN, count=2)
def test_the_mean_is_within_four_standard_errors(settings, mean, deviation, count):
    runs = count // 3 + 10
    (row,) = sim.runtime(
        **{"variant": "classic", **settings}, runs=runs, seed=1, progress=False
    ).rows
    assert row["mean"] == pytest.approx(mean, abs=4 * deviation * math.sqrt(1 / count + 1 / runs))


@pytest.mark.parametrize(("runs", "is_said"), [(7, True), (8, False)])
def test_it_says_when_too_few_runs_rule_out_a_lead_between_two_sizes(runs, is_said):
    options = {"bits": 6, "population": ["2x", "400x"], "variant": ["classic", "current"]}
    result = sim.runtime(**options, runs=runs, seed=1, progress=False)
    assert any("can be clear; that takes 8" in note for note in result.notes[0]) == is_said
    assert bool(result.winners[0]) != is_said
