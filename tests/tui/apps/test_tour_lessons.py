from dataclasses import replace

import pytest

from tests.helpers.driving import running
from tests.helpers.lessons import DEFAULT_LAUNCH, PLAIN_LESSON, opened, read, ready
from tests.helpers.tiers import quick_first
from tui.apps.simulator import LabApp
from tui.cli.lesson import with_lesson
from tui.demo.limits import GUEST
from tui.lessons import shipped

pytestmark = pytest.mark.usefixtures("lesson_folder")


def giving(text, size=(80, 24)):
    return opened(LabApp(replace(DEFAULT_LAUNCH, lesson=read(text))), size)


async def test_going_on_and_back_restores_each_scene_whatever_was_done_to_it():
    text = PLAIN_LESSON.replace("- [x] Classic\n- [ ] `current`", "") + "## Still\nLook again."
    async with giving(text, (120, 36)) as session:
        first = session.text
        assert "Four may stay" in first
        await session.press("right")
        await session.until("Nobody dominates Alp")
        await session.press("minus", "enter")
        await ready(session)
        second = session.text
        assert "Scene 2/3: A run" in second and "generation 900" in second

        await session.press(*"]]vM2zoO+", "down", "R", "w", "enter")
        await ready(session)
        assert "Look again." in session.text and "Current-CD" not in session.text
        for expected in (second, first):
            await session.press("backspace")
            await ready(session)
            session.app.clear_notifications()
            await session.until(lambda expected=expected: session.text == expected)


async def test_a_question_is_answered_by_keys_or_a_click_and_the_first_try_counts():
    async with giving(PLAIN_LESSON) as session:
        await session.press("enter")
        await ready(session)
        assert "enter skip" in session.text and "It measures once" not in session.text
        await session.press("2", "enter")
        await session.until("× Not quite. It measures once.")
        assert session.app.main.chosen == 0
        await session.press("backspace", "enter")
        await ready(session)
        await session.click("1) Classic")
        await session.press("enter")
        await session.until("✓ Right. It measures once.")
        assert "0 of 1 right" in session.text


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [("1 2", "Right"), ("1", "Not quite"), ("down space down space", "Right"), ("1 1", "It meas")],
)
async def test_of_several_right_answers_all_must_be_marked(keys, verdict):
    async with giving(PLAIN_LESSON.replace("[ ]", "[x]")) as session:
        await session.press("enter")
        await ready(session)
        await session.press(*keys.split(), "enter")
        await session.until(verdict)
        assert ("of 1 right" in session.text) == (keys != "1 1")


async def test_escape_first_closes_what_was_opened_and_the_lesson_can_be_resumed():
    async with giving(PLAIN_LESSON) as session:
        await session.press("enter")
        await ready(session)
        await session.press("1", "enter", "s")
        await session.until("in the gap")
        await session.press("escape", "down", "escape")
        assert session.app.screen is session.app.main and "Scene 2/2" in session.text
        await session.press("escape")
        assert "Scene 2/2" not in session.text and "generation 900" in session.text
        await session.press("G")
        await session.until("1 of 1 right")
        await ready(session)
        await session.press("right", "enter", "enter")
        await session.at(901)


async def test_undoing_stays_within_a_scene():
    async with giving("## A\n```\nnsga-lab\n```\n## B\n```\nnsga-lab -n 9\n```") as session:
        await session.press("R", "enter")
        await ready(session)
        await session.press("u")
        await session.until("There is no change")


async def test_a_scene_that_asks_without_a_step_is_gone_through_with_enter():
    async with giving("## A\n```\nnsga-lab explain --seed 7 --ask\n```\n## B\nDone.") as session:
        await session.press("enter", *"ABCEFG", "enter")
        await session.until("✓ Right.")
        await session.press("pagedown", "pagedown", "right", *"1/2", "equals_sign", "1", "enter")
        await session.until("2 of 2 right")
        await session.press("end", "enter")
        await session.until("Done.")


@quick_first("name", shipped.TITLES)
async def test_our_lessons_fit_the_smallest_screen(name):
    launch = with_lesson(DEFAULT_LAUNCH, name, False, GUEST)
    async with opened(LabApp(launch)) as session:
        for index, stop in enumerate(launch.lesson.stops):
            session.app.tour.go_to(index)
            await session.until(lambda: not session.app.director.is_busy)
            if stop.scene and stop.scene.opens == "seeds":
                await ready(session)
            await session.until(" ".join("".join(words for words, _ in stop.text).split()))
            if "Table 1" in stop.title:
                assert "the paper's" in session.text
            if stop.quiz:
                await session.press("enter")
                await session.until("".join(words for words, _ in stop.quiz.explanation))
            assert "enter " in session.text.splitlines()[-1]


async def test_the_palette_offers_our_lessons_and_gives_the_lanes_back():
    async with running(generation=40) as session:
        await session.find("lesson by hand")
        await session.until("Scene 1/")
        await session.find("scene hundreds")
        await session.until("That is all there is")
        await session.until(lambda: not session.app.director.is_busy)
        await session.press("escape")
        await session.until(lambda: len(session.app.frame.lanes) == 3)
        await session.at(40)
