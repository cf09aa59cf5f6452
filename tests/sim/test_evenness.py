"""Unevenness and breaks, the evidence for a headline, and the verdict over many seeds."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.traces import origin_of_gap
from sim.fronts.evenness import evenness_of
from sim.reports.verdict import caveats, conclusion
from sim.reports.wording import short
from sim.settings import spec_of
from tests import reference
from tests.benchmarks.headline import named_in_each_generation
from tests.lanes import lanes_of
from tests.runs import finish
from tests.sim.judging import standing_of, verdict_on
from tests.tiers import quick_first
from tui.text.selection.gaps import account_of_gap


def line(shift=0.0, scale=1.0, **options):
    def evaluate(x):
        return shift + scale * x[:, 0], scale * (1 - x[:, 0] + x[:, 1])

    return sim.Problem(evaluate, [0, 0], [1, 1], **options)


TWO_PIECES = line(constraints=lambda x: 0.1 - abs(x[:, 0] - 0.5))


@given(st.integers(1, 4).flatmap(lambda m: st.lists(st.tuples(*[st.integers(0, 30)] * m))))
def test_unevenness_is_that_of_the_plain_spanning_tree(points):
    assert sim.unevenness(points, maximise=True) == pytest.approx(
        reference.evenness(points)[0], abs=1e-9
    )


def test_known_values_and_directions():
    front = np.array([(0, 10), (1, 9), (2, 8), (4, 6), (10, 0)])
    for points in (front, front * (1e-30, 1e30), front + 10**9, np.repeat(front, 2, axis=0)):
        assert sim.unevenness(points) == pytest.approx(math.sqrt(2) / 4)
    assert sim.unevenness(front * (1, -1), [False, True]) == pytest.approx(math.sqrt(2) / 4)
    assert sim.unevenness(front[:2]) is None
    # Exactly five medians are no break, however the scale rounds.
    for scale in (0.1, 0.3, 7):
        steps = np.array([0, 1, 2, 7]) * scale
        assert sim.unevenness(np.c_[steps, -steps]) == pytest.approx(math.sqrt(32) / 7)
    with pytest.warns(UserWarning, match="1 of 6 distinct points are dominated"):
        assert sim.unevenness([*front, (11, 11)]) == pytest.approx(math.sqrt(2) / 4)
    with pytest.raises(ValueError, match="finite"):
        sim.unevenness([(0, math.nan)])


@pytest.mark.parametrize("problem", ["zdt3", "large-front", TWO_PIECES], ids=range(3))
def test_a_runs_measures_are_the_plain_ones(problem):
    run = sim.Run(sim.Settings(problem=problem, variant="classic", population=30, seed=2))
    for generations in (0, 5, 200):
        run.advance(generations)
        gains = (run.objectives * run.engine.spec.problem.signs)[run.violations == 0]
        readings = run.measures().readings
        found = readings["unevenness"].value, readings["breaks"].value
        assert found == pytest.approx(reference.evenness(list(map(tuple, gains.tolist()))))


@pytest.mark.parametrize(("shift", "scale"), [(1e6, 1), (-1e9, 1), (0, 1e20), (0, 1e-25)])
def test_the_hypervolume_follows_a_shift_or_a_scale(shift, scale):
    comparison = Comparison([spec_of(sim.Settings(problem=line(shift, scale), seed=1))])
    comparison.track("hypervolume")
    finish(comparison.seek(3000))
    lane = comparison.lanes[0]
    for volume in (lane.measures().hypervolume, lane.tracked_history.read(30, 30)[0, 0]):
        assert volume / scale**2 == pytest.approx(3.57, abs=0.005)


@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (1e6, 1), (0, 1e20), (1e-22, 1e-25)])
def test_a_hole_hides_no_winner_and_no_shift_or_scale_changes_it(shift, scale):
    problem = line(shift, scale, constraints=lambda x: 0.1 - abs(x[:, 0] - 0.5))
    verdict = verdict_on(problem=[problem])
    assert conclusion(verdict).startswith("Current-CD has a clearly lower unevenness than Classic")
    assert ["break" in caveat for caveat in caveats(verdict)] == [True]
    assert verdict.rankings["hypervolume"].leaders == [verdict.cells[1]]


def test_a_known_hole_does_not_hide_the_gap():
    verdict = verdict_on(problem=["zdt3"], population=[100], generation=250, runs=8)
    assert not verdict.break_hides_gap
    assert verdict.rankings["gap"].places[0].lead.is_clear


@pytest.mark.slow
def test_where_there_is_nothing_to_tell_the_verdict_says_so():
    tnk = verdict_on(20, 100, problem=["pymoo:tnk"], population=[60])
    assert conclusion(tnk).startswith("There is no clear difference in unevenness between")
    assert "too few runs" in conclusion(verdict_on(5, problem=[line()]))
    beaten = verdict_on(6, problem=[line(reference=(-1, -1))])
    remedy, cause = caveats(beaten)
    assert "reference point that they can beat" in remedy and "hypervolume of 0" in cause


@quick_first(("problem", "seed"), [("zdt1", 973136), ("zdt3", 1), ("zdt6", 2), ("oneminmax", 3)])
def test_the_headline_waits_and_then_names_only_classic(problem, seed):
    settings = sim.Settings(problem=problem, seed=seed)
    named = named_in_each_generation(settings, 700 if problem == "oneminmax" else 300)
    assert {tuple(names) for names in named} == {(), ("classic",)}
    assert named[-1] == ["classic"]
    comparison = Comparison(lanes_of(settings))
    finish(comparison.seek_settled())
    arrival = max(lane.run.extremes_found_at for lane in comparison.lanes)
    assert not any(named[: arrival + 30])
    assert standing_of(comparison).against == (0,)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([{"seed": 1}, {"seed": 2}], []),
        ([{}, {"mating": "random"}, {"variant": "current"}], [0, 1]),
        ([{"population": 120}, {"variant": "current", "population": 20}], []),
    ],
    ids=["twins", "two of a kind", "narrower gaps"],
)
def test_who_can_be_named(changes, expected):
    shared = sim.Settings(problem="zdt1", variant="classic", population=60, seed=1)
    comparison = Comparison([spec_of(replace(shared, **each)) for each in changes])
    finish(comparison.seek(50_000))
    claim = standing_of(comparison)
    assert list(claim.against if claim else []) == expected


@pytest.mark.parametrize("variant", ["classic", "steady"])
@pytest.mark.parametrize("problem", ["zdt1", "zdt3", line(scale=50)], ids=range(3))
def test_one_gap_has_one_number(problem, variant):
    comparison = Comparison(
        [spec_of(sim.Settings(problem=problem, variant=variant, population=30, seed=1))]
    )
    for generation in range(150, 250, 10):
        finish(comparison.seek(30 * generation))
        gap = comparison.lanes[0].run.coverage().widest()
        origin = finish(origin_of_gap(comparison, 0, comparison.time, gap))
        trace, then = origin.traces[0], finish(comparison.replay(0, origin.ends_at))
        assert origin.gap == then.coverage().around(origin.gap.middle)
        assert gap in (origin.gap, origin.later_gap)
        if inside := trace.removals_within(origin.gap).tolist():
            assert trace.step(inside[-1]).latest.widths[1] == pytest.approx(origin.gap.width)
        account = account_of_gap(origin.traces, origin.gap, origin.later_gap)
        assert all(part in account for part in (short(gap.width), short(origin.gap.width)))
        assert ("widened" if inside else "new end") in account


def test_gaps_that_round_to_zero_have_no_unevenness():
    unevenness, breaks = evenness_of(np.array([0.0, 0.0, 1.0]))
    assert np.isnan(unevenness) and breaks == 1
