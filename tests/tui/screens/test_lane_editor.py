from tests.helpers.driving import running


async def test_a_new_lane_shows_the_offspring_that_it_will_get():
    async with running() as session:
        await session.press("a")
        await session.until("offspring 1 ")
        await session.press("left", "left", "left", "tab", "3", "0")
        await session.until("variant Classic")
        await session.until("offspring 30 ")
        await session.press("enter")
        await session.until(lambda: len(session.app.lanes) == 4)
        assert session.app.lanes[3].offspring == 30
