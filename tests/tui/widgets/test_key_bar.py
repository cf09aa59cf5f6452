import re

import pytest

from tests.helpers.driving import SIZES, running
from tests.helpers.tiers import quick_first
from tui.playback.scene import VIEWS
from tui.screens.seeds import SeedsScreen


@pytest.mark.parametrize("size", SIZES)
async def test_the_footer_fits_and_names_what_a_key_does_now(size):
    async with running(size, generation=1000) as session:
        for view in (*VIEWS[1:], VIEWS[0]):
            footer = session.text.splitlines()[-1]
            for hint in (
                "space play",
                "←→ step",
                "? help",
                "m many seeds",
                "w worst gap",
                "/ find",
                "q quit",
            ):
                assert hint in footer
            await session.press("v")
            assert session.app.main.view == view
        await session.press("space")
        await session.until("space pause")


@quick_first("size", [(80, 24), (100, 30), (120, 36), (200, 60)])
async def test_no_footer_is_cut_or_names_a_key_twice(size):
    async with running(size, generation=600) as session:
        for keys in ("", "t", "t s", "b", "escape m", "escape g", "enter " * 11, "escape c"):
            await session.press(*keys.split())
            await session.until(lambda: not session.app.frame.progress)
            await session.pilot.pause(0.05)
            hints = re.split("  +", session.text.splitlines()[-1].strip())
            assert "? help" in hints
            assert "←→" in "".join(hints) or isinstance(session.app.screen, SeedsScreen)
            assert len({hint.split()[0] for hint in hints}) == len(hints) > 2
