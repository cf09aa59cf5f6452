import math
import random
from dataclasses import replace

from sim.experiments import verdict
from sim.experiments.measuring import measure
from sim.experiments.plans import grid
from sim.experiments.ranking import SIGNIFICANCE, Ranking, significance_among
from sim.experiments.summary import Summary
from tests.helpers.experiments import SMALL_PLAN


def test_equal_settings_are_seldom_called_clearly_different_and_unequal_ones_are():
    chance = random.Random(1)

    def clear(*shifts):
        scores = {n: [chance.gauss(s, 1) for _ in range(20)] for n, s in enumerate(shifts, 1)}
        ranking = Ranking(scores, False, significance_among(len(scores)))
        return [place.lead.is_clear for place in ranking.places[:-1]]

    assert sum(any(clear(0, 0, 0, 0, 0)) for _ in range(400)) <= 400 * SIGNIFICANCE
    assert clear(20, 0, 10) == [True, True]


def test_a_run_that_never_spreads_loses():
    plan = replace(
        SMALL_PLAN, cells=grid({"bits": [20], "population": [2, 12]}), runs=9, budget=300
    )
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
