from tests.helpers.driving import run_at, running
from tests.helpers.reading import held_in, plot_rows


async def test_the_trail_shows_each_generation_and_rewinds():
    async with running(generation=1000, view="trail") as session:
        depth = 2 * session.app.main.board.population.data.stack.trail_rows
        assert depth >= 16
        for generation in (1000, 999):
            await session.at(generation)
            await session.until(lambda: len(session.app.frame.lanes[0].trail) == depth)
            await session.pilot.pause()
            for y, row in enumerate(plot_rows(session.app, 0)):
                runs = [run_at("classic", generation - 2 * y - age) for age in (0, 1)]
                assert held_in(row) == sorted(set(runs[0].objectives[:, 0]))
                assert ("░" in row) == any(run.mei > 202 / 23 for run in runs)
            await session.press("left")
