import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.history import Checkpoints
from sim.comparison.presets import PRESETS
from sim.engine.slices import checkpoint_bytes
from sim.settings import spec_of
from tests.helpers.lanes import lanes_of, run_of
from tests.helpers.runs import assert_same, finish
from tests.helpers.strategies import any_lanes


@given(
    any_lanes(),
    st.lists(st.tuples(st.integers(0, 3000), st.integers(0, 6)), min_size=1, max_size=6),
    st.integers(0, 12),
)
def test_seeking_equals_playing_each_lane_alone(lanes, moves, checkpoints):
    with pytest.MonkeyPatch.context() as patch:
        # Short slices and little memory, so that checkpoints are thinned and history wraps.
        patch.setattr("sim.comparison.comparison.slice_length", lambda s: 3 * s.population)
        patch.setattr("sim.comparison.history.HISTORY_GENERATIONS", 400)
        patch.setattr("sim.comparison.lane.LEAD_IN", 5)
        comparison = Comparison(lanes, checkpoints * sum(map(checkpoint_bytes, lanes)))
        for time, depth in moves:
            comparison.keep_trail(depth)
            finish(comparison.seek(time))
    assert comparison.time == time
    evaluations = lanes[0].population + time
    for lane in comparison.lanes:
        played, size = run_of(lane.spec), lane.spec.population
        generation = max(evaluations // size - 1, 0)
        remembered, trail = max(generation - 5 * lanes[0].population // size, 0), []
        assert lane.gap_history.first <= remembered <= generation <= lane.gap_history.last
        for past in range(max(min(remembered, generation - depth), 0), generation + 1):
            played.advance_to(past * size)
            trail.insert(0, played.coverage().held.tolist())
            if past >= remembered:
                assert tuple(lane.gap_history.read(past, past)[0]) == played.mei_row
        assert [row.held.tolist() for row in lane.recent_trail()] == trail[:depth]
        played.advance_to(max(evaluations - size, 0))
        assert_same(lane.run, played)
        assert max(evaluations, size) - played.evaluations < lane.spec.offspring


def test_extremes_and_worst_gap_are_found_and_remembered():
    comparison = Comparison(lanes_of(sim.Settings(seed=3)))
    finish(comparison.seek_settled())
    found = [lane.run.extremes_found_at for lane in comparison.lanes]
    assert comparison.generation == max(found) + 30
    finish(comparison.seek(26 * 5000))
    comparison.note_stop()
    finish(comparison.seek(0))
    assert [-(-lane.extremes_time // 26) for lane in comparison.lanes] == found
    meis = comparison.lanes[0].gap_history.read(found[0], 5000)[:, 0]
    worst_at = 26 * (found[0] + int(np.argmax(meis)))
    assert comparison.worst_gap(0) == (meis.max(), worst_at)


@pytest.mark.parametrize("seed", [478059, *range(5)])
def test_the_worst_gap_so_far_is_none_that_a_search_has_only_looked_ahead_at(seed):
    lanes = PRESETS["paper-76"].lineup(seed)
    comparison = Comparison(lanes)
    finish(comparison.seek_settled())
    for index, lane in enumerate(lanes):
        run = run_of(lane)
        run.advance(comparison.generation)
        assert comparison.worst_gap(index) == run.worst_gap


@pytest.mark.parametrize("capacity", [0, 1, 2, 5, 100])
def test_checkpoints_stay_within_their_budget(capacity):
    store = Checkpoints(spacing=10, bytes_each=7, budget=7 * capacity)
    for time in range(10, 20_001, 10):
        store.offer(time, lambda: [None])
    kept = {store.latest(time)[0] for time in range(0, 20_001, 10)} - {0}
    assert capacity // 2 <= len(kept) <= capacity
    assert store.latest(20_005)[0] == (20_000 if capacity else 0)


@pytest.mark.parametrize("problem", ["oneminmax", "zdt1"])
def test_a_bookmark_brings_another_comparison_to_the_same_moment_without_the_way_there(problem):
    first = sim.Settings(problem=problem, population=20, seed=3)
    lanes = [spec_of(first), spec_of(replace(first, variant="steady", population=31))]
    host, guest = Comparison(lanes), Comparison(lanes)
    end = 20 * (60_000 if problem == "oneminmax" else 900) + 7
    for each in (host, guest):
        each.keep_trail(30)
    host_steps = len(list(host.seek(end)))
    guest.adopt(host.bookmark(300))
    assert len(list(guest.seek(end))) < host_steps / 4
    for ours, theirs in zip(guest.lanes, host.lanes, strict=True):
        assert ours.measures() == theirs.measures()
        assert ours.extremes_time == theirs.extremes_time
        assert ours.worst_gap_until(end) == theirs.worst_gap_until(end) is not None
        stretch = ours.run.generation - 150, ours.run.generation
        assert (ours.gap_history.read(*stretch) == theirs.gap_history.read(*stretch)).all()
        assert len(ours.recent_trail()) == 30


@pytest.mark.parametrize("sizes", [{"bits": 2}, {"problem": "zdt1"}, {"bits": 601}])
def test_a_checkpoint_takes_no_more_than_is_budgeted(sizes):
    run = sim.Run(sim.Settings(**sizes, population=2, seed=1))
    run.advance(100)
    run.checkpoint()
    tracemalloc.start()
    kept = [run.checkpoint() for _ in range(300)]
    used, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert used < len(kept) * checkpoint_bytes(run.engine.spec)
