from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.experiments.execution import run_locally
from sim.experiments.measuring import measure
from sim.experiments.outcome import Observation
from sim.experiments.runtime import RuntimeJob
from tests import reference
from tests.helpers.experiments import SMALL_PLAN, rows_of
from tests.helpers.lanes import lane_with, run_of
from tests.helpers.problems import SMALL_PROBLEMS


def first_covered(spec, points, generations):
    """Look after every selection."""
    run = run_of(spec)
    while not points <= set(map(tuple, run.objectives.tolist())):
        if run.time + spec.offspring > generations * spec.population:
            return None
        run.advance_to(run.time + spec.offspring)
    return run.evaluations


def users_problem(name, bits):
    front = np.array(sorted(reference.front_of(name, bits)))
    names = [f"f{number}" for number in range(front.shape[1])]
    # Tenths, since the values need not be whole, and rounding need not agree to the last digit.
    return sim.Problem(
        lambda x: np.array(reference.evaluate(name, x.tolist())) * 0.1,
        bits=bits,
        names=names,
        maximise=True,
        batch=False,
        front=front / 10,
    )


@given(
    case=st.sampled_from(SMALL_PROBLEMS),
    variant=st.sampled_from(["classic", "current", "steady", "spea2", "rule"]),
    offspring=st.sampled_from([None, None, 3]),
    spare=st.sampled_from([0, 2, 20]),
    is_users=st.booleans(),
    budget=st.sampled_from([1, 10, 60]),
    seed=st.integers(0, 999),
)
@pytest.mark.slow
def test_the_runtime_is_the_first_selection_that_holds_every_point(
    case, variant, offspring, spare, is_users, budget, seed
):
    name, bits = case
    points = reference.front_of(name, bits)
    problem = {"problem": name, "bits": bits}
    if is_users:
        problem = {"problem": users_problem(name, bits)}
        points = {tuple(value * 0.1 for value in point) for point in points}
    spec = lane_with(
        **problem,
        variant=sim.Rule(score=sim.crowding_distance) if variant == "rule" else variant,
        population=len(points) + spare,
        offspring=None if variant == "steady" else offspring,
        mutation="bit-wise",
        seed=seed,
    )
    outcome = measure(RuntimeJob(spec, 0, Observation((), budget, with_series=False)))
    assert outcome.evaluations_to_cover == first_covered(spec, points, budget)


@pytest.mark.parametrize("job", list(SMALL_PLAN.jobs()), ids=lambda job: job.spec.variant.name)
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
    plan = replace(SMALL_PLAN, runs=5, budget=2)
    for row in rows_of(plan, run_locally(plan.jobs(), 2)):
        assert (row["runs"], row["runs_without_extremes"]) == (5, 5)
        assert row["quartiles"] is row["evaluations_to_extremes"] is None
