import math
import random

import pytest

import sim
from sim.errors import InputError
from sim.selection.judging import Slip, judge_distance, judge_front, judge_removal, parse_distance
from sim.selection.walk import Stage, Walk
from sim.selection.working import crowding_terms, distance_of, dominated_by, dominators_of
from tests import reference
from tests.helpers.selections import DESIGNS, pool_of, random_pool

# Eight designs, of which four stay.
A, B, C, D, E, F, G, H = range(8)


def has_equals(points, rows, row):
    others = [points[other] for other in rows if other != row]
    return any(a == b for other in others for a, b in zip(other, points[row], strict=True))


@pytest.mark.parametrize("seed", range(10))
def test_a_distance_is_right_if_any_order_of_equal_values_gives_it(seed):
    chance = random.Random(seed)
    front = [(0, 20), (2, 11), (2, 11), (7, 6), (9, 3), (9, 3), (9, 3), (10, 0)]
    chance.shuffle(front)
    trace, _ = pool_of(front, 4, maximised=True).traces()
    rows = list(range(len(front)))
    ranges = reference.ranges(front, rows)
    possible = {point: set() for point in front}
    for _ in range(30):
        order = chance.sample(front, len(front))
        for row, distance in reference.crowding(order, rows, ranges).items():
            possible[order[row]].add(float(distance))
    for row, point in enumerate(front):
        for distance in possible[point]:
            assert judge_distance(trace, trace.present_after(0), row, distance).is_right
        assert not judge_distance(trace, trace.present_after(0), row, 1.9).is_right


@pytest.mark.parametrize("seed", range(60))
def test_ranks_distances_removals_and_verdicts_are_those_of_the_plain_model(seed):
    points, pool = random_pool(seed)
    rows = range(len(points))
    fronts = reference.fronts(points)
    traces = pool.traces()
    for row in rows:
        beaten = [other for other in rows if reference.dominates(points[row], points[other])]
        assert dominated_by(traces[0].pool, row).tolist() == beaten
        assert all(row in dominators_of(traces[0].pool, other) for other in beaten)
    for rank, front in enumerate(fronts):
        assert judge_front(traces[0], rank, frozenset(front)).is_right
        for row in rows:
            verdict = judge_front(traces[0], rank, frozenset(front) ^ {row})
            assert verdict == (([row], []) if row in front else ([], [row]))

    for trace in traces:
        removals = trace.removals.tolist()
        reference.check_removals(points, removals, trace.rule)
        kept = sim.select(points, pool.keep, trace.rule, True, seed).tolist()
        assert sorted(set(rows) - set(removals)) == kept
        cut = fronts[trace.critical_rank]
        for made in range(trace.dropped, len(removals)):
            allowed = reference.allowed_removals(points, removals[:made], trace.rule)
            present = trace.present_after(made)
            allowed_points = {points[row] for row in allowed}
            with_copies = {row for row in rows if present[row] and points[row] in allowed_points}
            right = {row for row in rows if judge_removal(trace, made + 1, row).is_right}
            assert right == with_copies

            left = [row for row in cut if present[row]]
            distances = reference.crowding(points, left, reference.ranges(points, cut))
            for row, distance in distances.items():
                assert judge_distance(trace, present, row, float(distance)).is_right
                wrong = 1 if math.isinf(distance) else float(distance) * 1.1 + 0.01
                if not has_equals(points, left, row):
                    assert not judge_distance(trace, present, row, wrong).is_right
                if terms := crowding_terms(trace.pool, present, row):
                    assert distance_of(terms) == pytest.approx(float(distance))


@pytest.mark.parametrize("seed", range(20))
def test_no_question_shows_its_answer(seed):
    _, pool = random_pool(seed)
    walk = Walk(pool.traces()[:2], is_asking=True)
    for moment, following in zip(walk.moments, walk.moments[1:], strict=False):
        if not moment.is_question:
            continue
        assert following == moment.answered
        sight = walk.sight(moment, moment.side)
        shown = walk.sight(following, moment.side)
        assert sight.step.next_row is None
        if moment.stage is Stage.FRONTS:
            assert (sight.is_ranked == (sight.trace.ranks < moment.number - 1)).all()
        elif moment.row is not None:
            assert sight.is_unknown[moment.row] and not shown.is_unknown[moment.row]
        else:
            assert sight.step.present[shown.step.latest.row]


@pytest.mark.parametrize(
    ("removals", "row", "answer", "slip"),
    [
        (2, B, "0.97", None),
        (2, B, "4/12 + 7/11", None),
        (2, C, "0,69", None),
        (2, B, "11", Slip.UNSCALED),
        # G is beside it in cost, and G and H are in time.
        (2, B, "3/12+3/11", Slip.OTHER_FRONT),
        (2, B, "3/12+2/11", Slip.OTHER_FRONT),
        (2, B, "0.485", Slip.AVERAGED),
        (2, B, "1/3", Slip.ONE_OBJECTIVE),
        (2, B, "inf", Slip.END),
        (3, C, "1.13", None),
        (3, C, "0.697", Slip.STALE),
    ],
)
def test_the_slip_behind_a_distance_is_recognised(removals, row, answer, slip):
    _, current = pool_of(DESIGNS, 4).traces()
    verdict = judge_distance(current, current.present_after(removals), row, parse_distance(answer))
    assert (verdict.is_right, verdict.slip) == (slip is None, slip)


def test_the_range_of_the_whole_pool_is_a_slip():
    classic, _ = pool_of([(0, 4), (1, 2), (4, 0), (8, 16)], 2).traces()
    verdict = judge_distance(classic, classic.present_after(1), 1, 4 / 8 + 4 / 16)
    assert verdict.slip is Slip.POOL_RANGE


@pytest.mark.parametrize(
    ("side", "number", "row", "slip"),
    [(0, 3, B, Slip.LARGEST), (0, 3, F, Slip.END), (1, 4, C, Slip.STALE), (0, 4, B, Slip.FRESH)],
)
def test_the_slip_behind_a_removal_is_recognised(side, number, row, slip):
    trace = pool_of(DESIGNS, 4).traces()[side]
    assert judge_removal(trace, number, row) == (row, False, slip)


def test_the_smallest_steps_are_not_the_smallest_distance():
    # Row 1 has 7/10 + 20/100, and row 2 has 4/10 + 30/100.
    classic, _ = pool_of([(0, 100), (4, 90), (7, 80), (8, 60), (10, 0)], 4).traces()
    assert judge_removal(classic, 1, 1).slip is Slip.UNSCALED


@pytest.mark.parametrize(
    ("step", "answer", "is_right"),
    [(1, "0.13+0.13", True), (1, "0.12+0.12", True), (1, "0.27", False), (0.04, "0.02", False)],
)
def test_terms_may_be_rounded_to_two_decimals_unless_they_are_tiny(step, answer, is_right):
    points = [(f1, 8 - f1) for f1 in (0, 2, 2 + step / 2, 2 + step, 8)]
    trace, _ = pool_of(points, 4).traces()
    verdict = judge_distance(trace, trace.present_after(0), 2, parse_distance(answer))
    assert verdict.is_right == is_right


@pytest.mark.parametrize("text", ["1//2", "+", "1/0", "1.2.3", "1 2/", "(1-2", "1-2", "1/(2-2)"])
def test_what_is_no_number_is_not_judged(text):
    with pytest.raises(InputError):
        parse_distance(text)
