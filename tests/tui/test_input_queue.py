"""Keys that arrive together do what they would do one by one."""

import random

from textual.widgets import Input

from tests.tiers import quick_first
from tests.tui.driving import running

EDITING = [*"0123456789", "backspace", "backspace", "backspace"]


async def test_backspace_counts_in_its_place_in_a_field_and_in_the_lane_editor():
    async with running() as session:
        await session.burst("c", "tab", "tab", "4", "1", "0", "backspace", "5", "enter")
        await session.until(lambda: session.app.lanes[0].population == 415)
        await session.burst("2", "enter", "tab", "4", "1", "0", "backspace", "7", "enter")
        await session.until(lambda: session.app.lanes[1].population == 417)


@quick_first("seed", range(6), count=2)
async def test_the_palette_gets_what_was_typed(seed):
    keys = random.Random(seed).choices([*EDITING, "left", "right", "home", "delete"], k=25)
    values = []
    async with running() as session:
        for send in (session.press, session.burst):
            await send("ctrl+p", *keys)
            values.append(session.app.screen.query_one(Input).value)
            await session.press("escape")
    assert values[0] == values[1]
