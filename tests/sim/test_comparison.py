import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.engine import comparison as comparison_module
from sim.engine.comparison import Comparison
from sim.engine.history import Checkpoints, History
from sim.engine.run import checkpoint_bytes
from tests.sim.test_run import any_settings, assert_same


def finish(job):
    try:
        while True:
            assert 0 <= next(job) <= 1
    except StopIteration as stop:
        return stop.value


@given(any_settings, st.lists(st.integers(0, 6000), min_size=1, max_size=6), st.integers(0, 12))
def test_seeking_equals_playing(settings, times, checkpoints):
    with pytest.MonkeyPatch.context() as patch:
        # Short slices and little memory, so that checkpoints are thinned and history wraps.
        patch.setattr(comparison_module, "slice_length", lambda s: 3 * s.population)
        patch.setattr(comparison_module, "History", lambda lanes: History(lanes, 40))
        patch.setattr(comparison_module, "LEAD_IN", 10)
        budget = checkpoints * 3 * checkpoint_bytes(settings)
        comparison = Comparison(settings, checkpoint_budget=budget)
        for time in times:
            finish(comparison.seek(time))
    history, generation = comparison.history, comparison.generation
    assert comparison.time == time
    first = max(generation - 10, 0)
    assert history.first <= min(first + 1, generation) <= generation <= history.last
    for lane, sought in enumerate(comparison.runs.values()):
        played = sim.Run(sought.settings)
        for past in range(max(first, history.first), generation + 1):
            played.advance_to(past * settings.population)
            assert tuple(history.read(past, past)[0, lane]) == played.mei_row
        played.advance_to(time)
        assert_same(sought, played)


def test_a_lane_does_not_depend_on_the_others():
    settings = sim.Settings(seed=3)
    together, alone = Comparison(settings), Comparison(settings, ["steady"])
    finish(together.seek(9000))
    finish(alone.seek(9000))
    assert_same(together.runs["steady"], alone.runs["steady"])


def test_extremes_and_worst_gap_are_found_and_remembered():
    comparison = Comparison(sim.Settings(seed=3))
    finish(comparison.seek_extremes())
    found = {variant: run.extremes_found_at for variant, run in comparison.runs.items()}
    assert comparison.generation == max(found.values())
    finish(comparison.seek(26 * 5000))
    finish(comparison.seek(0))
    assert comparison.extremes_found_at == found
    meis = comparison.history.read(found["classic"], 5000)[:, 0, 0]
    worst_at = 26 * (found["classic"] + int(np.argmax(meis)))
    assert comparison.worst_gaps["classic"] == (meis.max(), worst_at)


@pytest.mark.parametrize("capacity", [0, 1, 2, 5, 100])
def test_checkpoints_stay_within_their_budget(capacity):
    store = Checkpoints(spacing=10, bytes_each=7, budget=7 * capacity)
    for time in range(10, 20_001, 10):
        store.offer(time, lambda: {"lane": None})
    kept = {store.latest(time)[0] for time in range(0, 20_001, 10)} - {0}
    assert capacity // 2 <= len(kept) <= capacity
    assert store.latest(20_005)[0] == (20_000 if capacity else 0)
