import pytest
from textual.widgets import OptionList

from tests.helpers.driving import running


@pytest.mark.parametrize("opening", [["p"], ["ctrl+p"], ["c", "space"]])
async def test_a_list_that_has_no_size_cannot_be_paged(opening):
    async with running() as session:
        await session.press(*opening)
        menu = session.app.screen.query(OptionList).first()
        await session.until(lambda: menu.highlighted is not None and menu.size)
        await session.press("pagedown")
        await session.until(lambda: menu.highlighted > 1)

        # It keeps the focus, and forgets its lines.
        menu.styles.max_height = 0
        await session.until(lambda: not menu.size)
        options = list(menu.options)
        menu.clear_options().add_options(options).highlighted = 1
        await session.press("pagedown", "pageup")
        assert session.app.is_running and menu.highlighted == 1


@pytest.mark.parametrize("keys", ["p", "l", "enter", "slash"])
async def test_a_dialog_leaves_the_app_visible_behind_it(keys):
    async with running(generation=1000) as session:
        await session.press(keys)
        await session.until(lambda: session.app.screen is not session.app.main)
        await session.until(lambda: "generation 1,000" in session.text and "▸1" in session.text)
