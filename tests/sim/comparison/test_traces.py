import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.traces import lane_selection, origin_of_gap
from sim.settings import spec_of
from sim.variants import CROWDING_RULES, KERNEL_RULES
from tests import reference
from tests.helpers.runs import finish
from tests.helpers.strategies import any_settings
from tests.helpers.user_files import simplex


def check_rival_criteria(rule, points, columns):
    rows = range(len(points))
    if rule not in KERNEL_RULES:
        return
    if rule == "sms-emoa":
        costs = {
            r: c
            for f in reference.fronts(points)
            for r, c in reference.contributions(points, f).items()
        }
        assert columns["HV loss"].tolist() == [costs[row] for row in rows]
        return
    lists = [[*reference.distance_list(points, row, rows), math.inf] for row in rows]
    for place, name in enumerate(["nearest", "second"]):
        assert (columns[name] ** 2).tolist() == pytest.approx([each[place] for each in lists])
    raw = [fitness for fitness, _ in reference.spea2_fitness(points, len(points) - 1)]
    assert columns.get("raw fit", np.zeros(len(raw))).tolist() == raw


@hypothesis_settings(max_examples=120)
@given(any_settings.filter(lambda s: s.population < 16), st.integers(1, 200))
def test_a_trace_leads_to_the_lanes_population(settings, generation):
    comparison = Comparison([spec_of(settings)])
    finish(comparison.seek(generation * settings.population))
    traces = finish(lane_selection(comparison, 0, comparison.time)).traces
    survivors = traces[0].points[traces[0].present_after(settings.offspring)]
    assert np.array_equal(survivors, comparison.lanes[0].run.objectives)
    assert len({trace.rule for trace in traces}) == (1 if settings.offspring == 1 else 2)
    for trace in traces:
        points = [tuple(point) for point in traces[0].points.tolist()]
        reference.check_selection(points, trace.removals.tolist(), trace.rule)
        standing = reference.standing(points)
        assert trace.ranks.tolist() == [standing[row][0] for row in range(len(points))]
        if trace.rule not in CROWDING_RULES:
            check_rival_criteria(trace.rule, points, trace.step(0).columns)
            assert trace.step(1).latest.row == trace.removals[0]
            continue
        initial = [float(standing[row][1]) for row in range(len(points))]
        assert trace.step(0).columns["initial"].tolist() == pytest.approx(initial)
        step = trace.step(len(trace.removals))
        front = reference.fronts(points)[trace.critical_rank]
        left = [row for row in front if step.present[row]]
        for row, distance in reference.crowding(
            points, left, reference.ranges(points, front)
        ).items():
            assert step.columns["current"][row] == pytest.approx(float(distance))


@pytest.mark.parametrize("variant", ["classic", "steady"])
@pytest.mark.parametrize("generation", range(40, 400, 45))
def test_the_origin_of_a_gap_is_a_selection_that_widened_it(variant, generation):
    settings = sim.Settings(variant=variant, seed=generation)
    comparison = Comparison([spec_of(settings)])
    finish(comparison.seek(generation * 26))
    gap = comparison.lanes[0].run.coverage().widest()
    origin = finish(origin_of_gap(comparison, 0, comparison.time, gap))
    trace, run = origin.traces[0], sim.Run(settings)
    run.advance_to(origin.ends_at - settings.offspring)
    assert run.coverage().around(origin.gap.middle).width < origin.gap.width >= gap.width
    assert len(trace.removals_within(origin.gap)) > 0
    # From there on it only drifts and heals.
    for later in range(-(-origin.ends_at // 26), generation + 1):
        run.advance_to(later * 26)
        assert run.mei >= gap.width


def test_why_finds_the_selection_that_widened_a_gap():
    comparison = Comparison(
        [spec_of(sim.Settings(problem=simplex(3), variant="classic", population=20, seed=1))]
    )
    for generation in (10, 20, 30):
        finish(comparison.seek(20 * generation))
        gap = comparison.lanes[0].run.coverage().widest()
        origin = finish(origin_of_gap(comparison, 0, comparison.time, gap))
        before, after = (
            finish(comparison.replay(0, time)).coverage()
            for time in (origin.ends_at - 20, origin.ends_at)
        )
        assert after.at(origin.gap) == origin.gap and after.is_narrower(
            before.at(origin.gap), origin.gap
        )
