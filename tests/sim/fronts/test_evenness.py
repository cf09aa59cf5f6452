import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.traces import origin_of_gap
from sim.fronts.evenness import evenness_of
from sim.reports.wording import short
from sim.settings import spec_of
from tests import reference
from tests.helpers.problems import line_problem
from tests.helpers.runs import finish
from tui.text.selection.gaps import account_of_gap

TWO_PIECES = line_problem(constraints=lambda x: 0.1 - abs(x[:, 0] - 0.5))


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


@pytest.mark.parametrize("variant", ["classic", "steady"])
@pytest.mark.parametrize("problem", ["zdt1", "zdt3", line_problem(scale=50)], ids=range(3))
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
