import numpy as np

from sim.selection.pools import Pool


def test_a_step_tells_stale_from_true_distance():
    step = Pool([0, 3, 9, 11, 15, 20], 4, 20).trace("classic", 1, 0).step(2)
    removal = step.latest
    assert (removal.row, removal.widths) == (2, (6, 12))
    assert removal.reason.numbers == (0.8, 1.2)
    assert np.flatnonzero(step.changed).tolist() == [1, 4]
