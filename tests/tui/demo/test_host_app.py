from dataclasses import replace

import pytest

from tests.helpers.driving import host_app
from tests.helpers.lessons import DEFAULT_LAUNCH, opened
from tui.demo.host_app import GuestsChanged

pytestmark = pytest.mark.usefixtures("lesson_folder")


async def test_a_host_is_asked_before_quitting_ends_the_visits():
    host = host_app(replace(DEFAULT_LAUNCH, is_followed=True), lambda _: None)
    async with opened(host) as session:
        host.post_message(GuestsChanged(12))
        await session.press("q")
        await session.until("That ends the visit of 12 guests")
        await session.press("enter")
        assert host.is_running and host.screen is host.main
        await session.press("q", "q")
        assert host.return_code == 0
