import re

import pytest

from tests.helpers.driving import LOTZ, SETTINGS, running
from tests.helpers.terminal import COMMAND, Terminal


@pytest.mark.parametrize(
    ("settings", "generation", "speed"), [(SETTINGS, 0, 200), (SETTINGS, 1000, 10), (LOTZ, 0, 10)]
)
async def test_the_speed_suits_the_stage_until_it_is_set(settings, generation, speed):
    async with running(settings=settings, generation=generation) as session:
        await session.until(f" {speed}/s")
        await session.press("plus", "minus", "e" if generation == 0 else "r")
        await session.until(lambda: session.app.frame.generation != generation)
        await session.until(f" {speed}/s")


@pytest.mark.slow
def test_rare_frames_do_not_slow_the_play():
    with Terminal([*COMMAND, "--seed", "1", "--at", "1000", "--fps", "0.3", "--paused"]) as app:
        app.wait_for("generation 1,000")
        app.press("space")
        app.wait_for("playing")
        first = app.text.splitlines()[0]
        app.wait_for(lambda text: text.splitlines()[0] != first and "evaluations" in text)
        # Over three seconds lie between two frames, at ten generations a second.
        assert int(re.search(r"generation (\d+)", app.text.replace(",", ""))[1]) > 1020
