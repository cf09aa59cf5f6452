import json
import math
import os
import random
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pandas
import pytest

import sim
from sim.assessment.window import Window
from sim.experiments import verdict
from sim.experiments.execution import run_locally
from sim.experiments.lines import lines_of
from sim.experiments.measuring import Measurer, Stopped, measure
from sim.experiments.plans import Plan, grid
from sim.experiments.ranking import SIGNIFICANCE, Ranking, significance_among
from sim.experiments.store import Store
from sim.experiments.summary import Summary, median_interval
from sim.variants import PAPER_VARIANTS
from tests import reference
from tests.lanes import run_of

CELLS = grid({"bits": [20], "population": [7], "variant": PAPER_VARIANTS})
PLAN = Plan("sweep", CELLS, (Window(1, 10), Window(8, 12)), runs=1, seed=5, runs_with_series=1)


def save(store, job):
    version = 1 if job.spec.assessment.waits_for_extremes else 2
    store.save(job, lines_of(job, measure(job), version))


def rows_of(plan, results):
    summary = Summary(plan)
    for job, outcome in results:
        summary.add(job, outcome)
    return summary.rows()


@pytest.mark.parametrize("job", list(PLAN.jobs()), ids=lambda job: job.spec.variant.name)
def test_windows_count_every_selection_after_the_extremes(job):
    run, per_generation = run_of(job.spec), 7 // job.spec.offspring
    while not {0, 20} <= set(run.objectives[:, 0]):
        run.advance_to(run.time + job.spec.offspring)
    outcome = measure(job)
    assert outcome.evaluations_to_extremes == run.evaluations
    generations = []
    for _ in range(12):
        generations.append([])
        for _ in range(per_generation):
            run.advance_to(run.time + job.spec.offspring)
            generations[-1].append(reference.mei(run.objectives[:, 0].tolist()))
    for (first, last), tally, series in zip(
        job.observation.windows, outcome.tallies, outcome.series, strict=True
    ):
        window = [sorted(meis) for meis in generations[first - 1 : last]]
        assert tally == Counter(mei for meis in window for mei in meis)
        assert series == [(meis[0], meis[len(meis) // 2], meis[-1]) for meis in window]
    without_series = job.observation._replace(with_series=False)
    assert measure(replace(job, observation=without_series)).tallies == outcome.tallies


def test_runs_past_their_budget_are_reported():
    plan = replace(PLAN, runs=5, budget=2)
    for row in rows_of(plan, run_locally(plan.jobs(), 2)):
        assert (row["runs"], row["runs_without_extremes"]) == (5, 5)
        assert row["quartiles"] is row["evaluations_to_extremes"] is None


def test_a_job_can_be_called_off():
    with pytest.raises(Stopped):
        Measurer().measure(next(PLAN.jobs()), keep_going=lambda: False)


def test_neither_workers_nor_order_matter():
    plan = replace(PLAN, runs=9)
    one_by_one = [(job, measure(job)) for job in plan.jobs()]
    assert rows_of(plan, run_locally(plan.jobs(), 5)) == rows_of(plan, reversed(one_by_one))


@pytest.mark.parametrize("count", [5, 6, 10, 21, 100, 2000])
def test_the_medians_interval_is_the_narrowest_with_95_percent(count):
    def coverage(outside):
        return 1 - 2 * sum(math.comb(count, k) for k in range(outside)) / 2**count

    interval = median_interval(range(1, count + 1))
    outside = interval[0] if interval else 0
    assert coverage(outside) >= 0.95 > coverage(outside + 1)


def test_stored_runs_come_back_whole_and_open_in_pandas(tmp_path):
    store = Store(tmp_path, PLAN)
    for job in PLAN.jobs():
        save(store, job)
        assert store.load(job)[0] == measure(job)
    table = pandas.concat(pandas.read_json(p, lines=True) for p in tmp_path.glob("runs/*.jsonl"))
    assert len(table) == 6
    assert set(table.seed) == {job.spec.seed}
    assert set(table.product_version) == {sim.__version__}
    assert set(table.format_version) == {1}


def test_a_directory_of_format_1_opens_and_its_seeds_give_the_same_runs(tmp_path):
    shutil.copytree(Path(__file__).parent / "experiment_format_1", tmp_path / "kept")
    store = Store(tmp_path / "kept", PLAN)
    for job in PLAN.jobs():
        assert store.load(job)[0] == replace(measure(job), readings=({}, {}))


def test_a_full_disk_leaves_no_half_run(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    store, job = Store(tmp_path, PLAN), next(PLAN.jobs())
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=f"No space.*{job.name}"):
        save(store, job)
    assert list((tmp_path / "runs").iterdir()) == []


def test_foreign_and_damaged_directories_are_refused(tmp_path):
    store, job = Store(tmp_path / "a", PLAN), next(PLAN.jobs())
    with pytest.raises(ValueError, match="holds no experiment"):
        Store(tmp_path, PLAN)
    with pytest.raises(ValueError, match=r"other settings \(seed;"):
        Store(tmp_path / "a", replace(PLAN, seed=6))
    (tmp_path / "a/runs" / f"{job.name}.jsonl").write_text("")
    with pytest.raises(ValueError, match="damaged"):
        store.load(job)
    (tmp_path / "a/experiment.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(ValueError, match="later nsga-lab"):
        Store(tmp_path / "a", PLAN)


@pytest.mark.parametrize(("wins", "losses"), [(0, 1), (5, 0), (15, 5), (9, 11), (600, 500)])
def test_the_sign_test_is_the_exact_binomial_one(wins, losses):
    tosses = wins + losses
    extreme = [k for k in range(tosses + 1) if abs(2 * k - tosses) >= abs(wins - losses)]
    expected = sum(math.comb(tosses, k) for k in extreme) / 2**tosses
    assert verdict.sign_test(wins, losses) == pytest.approx(expected)


def test_equal_settings_are_seldom_called_clearly_different_and_unequal_ones_are():
    chance = random.Random(1)

    def clear(*shifts):
        scores = {n: [chance.gauss(s, 1) for _ in range(20)] for n, s in enumerate(shifts, 1)}
        ranking = Ranking(scores, False, significance_among(len(scores)))
        return [place.lead.is_clear for place in ranking.places[:-1]]

    assert sum(any(clear(0, 0, 0, 0, 0)) for _ in range(400)) <= 400 * SIGNIFICANCE
    assert clear(20, 0, 10) == [True, True]


def test_a_run_that_never_spreads_loses():
    plan = replace(PLAN, cells=grid({"bits": [20], "population": [2, 12]}), runs=9, budget=300)
    summary = Summary(plan)
    for job in plan.jobs():
        outcome = measure(
            job
            if job.spec.population == 12
            else replace(job, observation=job.observation._replace(budget=1))
        )
        summary.add(job, outcome)
    best, worst = verdict.Verdict(summary, plan.cells).ranking.places
    assert (best.cell.population, best.lead.wins, worst.score) == (12, 9, math.inf)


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
    store, job = Store(tmp_path, PLAN), next(PLAN.jobs())
    save(store, job)
    path = tmp_path / "runs" / f"{job.name}.jsonl"
    rows = [json.loads(line) | damage for line in path.read_text().splitlines()]
    path.write_text("\n".join(map(json.dumps, rows)))
    with pytest.raises(ValueError, match="jsonl is damaged"):
        store.load(job)
