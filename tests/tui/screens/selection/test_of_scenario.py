from tests.helpers.driving import running


async def test_a_scenario_fits_the_screen_and_repeats():
    async with running((80, 24), scenario="lopsided") as session:
        await session.until("n = 33")
        await session.press("end")
        await session.until("widest gap 13 · theory: exactly 13")
        assert session.app.screen.view.axis.per_bar == 1
        await session.press("m")
        await session.until("mean 13.00")
        assert "╭ Classic rule" in session.text
        assert "╭ Current-CD rule" in session.text
        assert session.app.screen.counts["current"].total() == 1000
        await session.press("escape")
        await session.until("It keeps 12 of 24.")
        await session.press("escape")
        await session.until("Steady-state")
