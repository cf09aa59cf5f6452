import pytest

import sim
from sim.tables.thinning import Thinning


def test_the_widest_gap_is_that_of_thin_but_for_the_fronts_own_holes():
    for name, is_whole in (("zdt1", True), ("zdt3", False)):
        run = sim.Run(sim.Settings(problem=name, seed=1))
        run.advance(400)
        thinning = Thinning(run.objectives, [False, False], 1)
        with_holes = thinning.largest_gap(thinning.trace(100, "current"), 0)
        assert (
            run.mei == pytest.approx(with_holes) if is_whole else run.mei < 0.04 < 0.15 < with_holes
        )
    zdt3 = run.engine.spec.problem
    assert zdt3.front.coverage(zdt3.front.known_points).width() < 0.005
