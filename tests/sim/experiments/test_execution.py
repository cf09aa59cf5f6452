from dataclasses import replace

import pytest

from sim.experiments.execution import run_locally
from sim.experiments.measuring import Measurer, Stopped, measure
from tests.helpers.experiments import SMALL_PLAN, rows_of


def test_a_job_can_be_called_off():
    with pytest.raises(Stopped):
        Measurer().measure(next(SMALL_PLAN.jobs()), keep_going=lambda: False)


def test_neither_workers_nor_order_matter():
    plan = replace(SMALL_PLAN, runs=9)
    one_by_one = [(job, measure(job)) for job in plan.jobs()]
    assert rows_of(plan, run_locally(plan.jobs(), 5)) == rows_of(plan, reversed(one_by_one))
