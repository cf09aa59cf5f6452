import random

from textual.widgets import Input

from tests.helpers.driving import backend_held, running
from tests.helpers.tiers import quick_first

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


@quick_first(
    ("opening", "closing"),
    [("x", "enter"), ("p", "enter"), ("a", "enter"), ("l", "escape"), ("m", "escape")],
    count=2,
)
async def test_keys_that_arrive_together_open_and_close_one_box(
    opening, closing, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    async with running() as session:
        await session.burst(opening, opening)
        await session.until(lambda: session.app.screen is not session.app.main)
        await session.pilot.pause()
        assert len(session.app.screen_stack) == 2
        await session.burst(closing, closing)
        await session.until(lambda: session.app.screen is session.app.main)
        assert len(session.app.lanes) == (4 if opening == "a" else 3)


async def test_keys_right_behind_m_or_a_removal_do_not_undo_their_effect():
    async with running() as session:
        with backend_held(session.app):
            await session.burst("R", "R", "m", "right")
        await session.until("20 of 20 runs done")
        assert [lane.variant.name for lane in session.app.lanes] == ["steady"]
