from tests.helpers.driving import running


async def test_the_menus_say_how_to_get_ones_own():
    async with running() as session:
        await session.press("c", "space", "end", "enter")
        await session.until(lambda: "Your own" in session.text and "writes" in session.text)
        await session.press("escape", "escape", "a", "space", "end", "enter")
        await session.until("nsga-lab new rule mine.py")


async def test_enter_applies_from_a_menu_and_new_lanes_bring_the_table_back():
    async with running(generation=900) as session:
        await session.press("end")
        assert session.app.main.table.cursor == 25
        await session.press("enter")
        await session.until("Lane 1")
        for key in ("space", "down", "enter", "enter"):
            await session.pilot.pause(0.1)
            await session.press(key)
        await session.until(lambda: session.app.frame.lineup[0].variant.name == "current")
        await session.until("···")
        assert session.app.main.table.cursor == 0
