import pytest

import sim
from tests.helpers.driving import running
from tests.helpers.lanes import lanes_of


@pytest.mark.slow
async def test_the_sparkline_shows_any_measure_and_many_seeds_give_a_verdict():
    settings = sim.Settings(problem="zdt1", variant="classic", population=30, seed=1)
    async with running(lanes=lanes_of(settings, ["classic", "current"]), generation=200) as session:
        await session.until("Unevenness over time")
        await session.press(*"M" * 4)
        await session.until("spread Δ over time")
        await session.at(200)
        run = sim.Run(settings)
        run.advance(200)
        frame = session.app.frame
        assert frame.lanes[0].series.highs[frame.columns.cursor] == pytest.approx(
            run.reading("spread").value
        )
        await session.press("m")
        await session.until("than Classic in 20 of 20 seeds")
