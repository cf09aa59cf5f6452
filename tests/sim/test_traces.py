import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.traces import lane_selection, origin_of_gap
from sim.selection.pools import Pool, repeat_scenario, scenario_traces
from sim.selection.scenarios import Scenario
from sim.settings import spec_of
from sim.variants import CROWDING_RULES, KERNEL_RULES
from tests import reference
from tests.runs import finish
from tests.statistics import assert_drawn_from
from tests.strategies import any_settings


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


def test_a_step_tells_stale_from_true_distance():
    step = Pool([0, 3, 9, 11, 15, 20], 4, 20).trace("classic", 1, 0).step(2)
    removal = step.latest
    assert (removal.row, removal.widths) == (2, (6, 12))
    assert removal.reason.numbers == (0.8, 1.2)
    assert np.flatnonzero(step.changed).tolist() == [1, 4]


@pytest.mark.parametrize("rule", ["classic", "current"])
def test_whole_selections_have_the_exact_distribution(rule):
    points = [(x, 9 - x) for x in (0, 1, 2, 2, 3, 4, 5, 6, 7, 9)]
    pool, seen = Pool([x for x, _ in points], 5, 9), {}
    for trial in range(4000):
        outcome = frozenset(pool.trace(rule, 1, trial).removals.tolist())
        seen[outcome] = seen.get(outcome, 0) + 1
    assert_drawn_from(seen, reference.outcome_chances(points, 5, rule))


def test_even_pool():
    counts = finish(repeat_scenario(Scenario("even", 601), seed=1, trials=2000))
    classic = list(counts["classic"].elements())
    assert np.mean(classic) == pytest.approx(9.57, abs=5 * 1.8 / math.sqrt(2000))
    assert np.std(classic) == pytest.approx(1.8, abs=0.2)
    assert counts["current"] == {3: 2000}
    assert Scenario("even", 601).prediction("classic") == "about 9.6"


@pytest.mark.parametrize("bits", [99, 600])
def test_lopsided_pool(bits):
    counts = finish(repeat_scenario(Scenario("lopsided", bits), seed=1, trials=500))
    assert counts == {"classic": {bits // 3 + 2: 500}, "current": {4: 500}}


@pytest.mark.parametrize("bits", range(3, 40, 3))
def test_lopsided_prediction_is_exact_at_every_size(bits):
    scenario = Scenario("lopsided", bits)
    classic, _ = scenario_traces(scenario, 1)
    assert scenario.prediction("classic") == f"exactly {classic.mei_after(scenario.population)}"


@pytest.mark.parametrize(
    ("name", "bits", "nearest"), [("even", 3, 7), ("even", 100, 99), ("lopsided", 101, 102)]
)
def test_other_sizes_are_refused_with_the_nearest(name, bits, nearest):
    with pytest.raises(ValueError, match=f"nearest to {bits} is {nearest}$"):
        Scenario(name, bits)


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
