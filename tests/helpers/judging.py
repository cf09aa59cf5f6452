"""Getting verdicts and headlines without a screen."""

from sim.assessment.window import Window
from sim.experiments.measuring import measure
from sim.experiments.plans import Plan, grid
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict
from tests.helpers.lanes import run_of


def verdict_on(runs=12, generation=40, spoil=lambda job, outcome: outcome, **axes):
    """`spoil` may change each run's outcome."""
    cells = grid({"population": [30], "variant": ["classic", "current"], **axes})
    references = {cells[0].problem.name: run_of(cells[0]).reference}
    window = Window(generation - 9, generation)
    plan = Plan("sweep", cells, (window,), runs, 1, references=references)
    summary = Summary(plan)
    for job in plan.jobs():
        summary.add(job, spoil(job, measure(job)))
    return Verdict(summary, cells)


def standing_of(comparison):
    return comparison.standing([lane.measures() for lane in comparison.lanes])
