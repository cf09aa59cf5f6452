import shlex
from pathlib import Path

import pytest

from sim.platforms import shell_word
from tests.helpers.driving import SETTINGS, lanes_from, running
from tests.helpers.lanes import lanes_of
from tests.helpers.lessons import never
from tui.demo.limits import GUEST
from tui.lessons.reading import read_lesson
from tui.playback.launch import Allowance

pytestmark = pytest.mark.usefixtures("lesson_folder")


async def test_the_command_is_shown_for_lanes_whose_settings_do_not_fit_each_other():
    async with running(lanes=lanes_from("classic,offspring=26", "steady")) as session:
        await session.press("l")
        await session.until(f"-N 26 --variants {shell_word('classic,steady')} --seed 1")


async def test_a_scene_is_added_with_its_caption_and_nothing_typed_is_lost():
    async with running(generation=5) as session:
        await session.press("v", "L", *"Hi", "enter", *"So", "enter", *"~no/a", "enter")
        await session.until("Nothing was added")
        await session.press("escape", "L", "enter", "enter", *"a.md", "enter")
        await session.until("scene 1 of a.md")
    (stop,) = read_lesson(Path("a.md"), never, Allowance()).stops
    assert (stop.title, stop.text) == ("Hi", (("So", "text"),))
    assert (stop.scene.time, stop.scene.look.view) == (5 * 26, "trail")


async def test_enters_that_arrive_together_each_go_on_by_one_field():
    async with running() as session:
        await session.burst("L", "H", "i", "enter", "enter", "enter")
        await session.until("scene 1 of lesson.md")


async def test_a_guest_cannot_add_a_scene():
    async with running(allowance=GUEST) as session:
        await session.press("L")
        await session.until("A guest cannot write a lesson")
        assert session.app.screen is session.app.main


async def test_the_command_line_names_this_moment():
    async with running(generation=12, lanes=lanes_of(SETTINGS, ["classic", "steady"])) as session:
        await session.press("i", "v")
        await session.at(12, 1)
        await session.press("l")
        await session.until("--at 12+1")
        assert " ".join(shlex.split(session.app.clipboard)) == (
            "nsga-lab -n 101 -N 26 --variants classic,steady "
            "--seed 1 --at 12+1 --paused --view trail"
        )
