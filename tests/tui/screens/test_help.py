from tests.helpers.driving import running
from tui.screens.actions import all_in
from tui.screens.main import MainScreen


async def test_help_opens_on_the_keys_and_explains_the_ideas():
    async with running((120, 240)) as session:
        await session.press("question_mark")
        await session.until("a later population can be worse")
        for action in all_in(MainScreen.ACTIONS):
            if action.keys:
                assert session.text.index(action.title) < session.text.index("Pareto front.")
        await session.press("escape", "d")
        assert not session.app.current_theme.dark
