"""Giving a lesson in the app, and the command for whatever is on the screen."""

import pickle
import random
import shlex
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from tests.tiers import quick_first
from tests.tui.driving import Session, host_app, running
from tests.tui.test_lesson_files import PLAIN, folder, never, read  # noqa: F401
from tui.apps.simulator import LabApp
from tui.cli.lesson import with_lesson
from tui.demo.follower_app import FollowerApp, SceneArrived
from tui.demo.host_app import GuestsChanged
from tui.demo.limits import GUEST, HOST
from tui.lessons import shipped
from tui.lessons.reading import read_lesson
from tui.options.app import LaunchOptions
from tui.options.commands import command_of, options_in
from tui.playback.launch import Allowance, Launch
from tui.screens.seeds import SeedsScreen
from tui.terminal.link import Link

DEFAULT = LaunchOptions(seed=1, paused=True).launch()


async def ready(session):
    app = session.app
    await session.until(lambda: app.frame and not app.director.is_busy)
    await session.until(
        lambda: not isinstance(app.screen, SeedsScreen) or app.screen.summary.is_complete
    )
    await session.settled()


@asynccontextmanager
async def opened(app, size=(80, 24)):
    async with app.run_test(size=size, notifications=True) as pilot:
        session = Session(pilot)
        await ready(session)
        yield session


def giving(text, size=(80, 24)):
    return opened(LabApp(replace(DEFAULT, lesson=read(text))), size)


def launch_of(command):
    scene = options_in(shlex.split(command)[1:]).scene()
    return Launch(**vars(scene) | {"lanes": scene.lanes or DEFAULT.lanes})


async def test_going_on_and_back_restores_each_scene_whatever_was_done_to_it():
    text = PLAIN.replace("- [x] Classic\n- [ ] `current`", "") + "## Still\nLook again."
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
    async with giving(PLAIN) as session:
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
    async with giving(PLAIN.replace("[ ]", "[x]")) as session:
        await session.press("enter")
        await ready(session)
        await session.press(*keys.split(), "enter")
        await session.until(verdict)
        assert ("of 1 right" in session.text) == (keys != "1 1")


async def test_escape_first_closes_what_was_opened_and_the_lesson_can_be_resumed():
    async with giving(PLAIN) as session:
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
    launch = with_lesson(DEFAULT, name, False, GUEST)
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


async def test_the_papers_numbers_stand_beside_the_seeds_of_its_own_settings_only():
    command = "nsga-lab --preset paper-76 --lane classic --lane current,mutation=bit-wise"
    async with opened(LabApp(launch_of(f"{command} --seed 1 --open seeds"))) as session:
        rows = [line for line in session.text.splitlines() if line[2:4] in ("1.", "2.")]
        assert " – " in rows[0] and "23, 26, 29" in rows[1]


_OF_LANES = [*"vtM123zzZ,.oOhy", "down", "up", "right", "i"]
_OF_SELECTIONS = [*"vzbpaohy[]-", "tab", "tab", "down", "home", "pagedown", *["right"] * 5, "left"]


@quick_first("seed", range(24), count=6)
async def test_the_command_that_l_gives_opens_the_same_screen(seed):
    chance = random.Random(seed)
    command, opener = [
        ("--at 1200", ""),
        ("--at 1200 --lane classic,N=20 --lane steady --lane current,N=52", "s"),
        ("--problem dtlz2 -N 12 --at 30", chance.choice(["", "S", "s"])),
        ("explain bicycles.csv --maximise weight", ""),
        ("--scenario lopsided", ""),
        ("explain", ""),
    ][seed % 6]
    launch = launch_of(f"nsga-lab {command} --seed {seed}")
    async with opened(LabApp(replace(launch, paused=True)), (120, 36)) as session:
        app = session.app
        await session.press(*chance.choices("123", k=bool(opener)), *opener)
        await session.until(lambda: not opener or app.inspector.screen)
        for key in chance.choices(_OF_SELECTIONS if app.inspector.screen else _OF_LANES, k=14):
            await session.press(key)
            await session.settled()
        app.clear_notifications()
        await session.pilot.pause()
        is_selection = app.inspector.screen is not None
        shown = picture_of(app)
        await session.press("l")
        command = app.clipboard
    async with opened(LabApp(launch_of(command)), (120, 36)) as session:
        assert (session.app.inspector.screen is not None) == is_selection
        assert command_of(session.app.director.present()) == command
        assert picture_of(session.app) == shown, command


def picture_of(app):
    """Without what depends on the way there: the past, and how far a table has scrolled."""
    if screen := app.inspector.screen:
        sides = [(side.summary, side.order, side.spotlight.row) for side in screen.sides]
        return screen.subject.title, screen.subject.account, screen.place, sides
    data = app.main.board.population.data
    axis = data.axis and (data.axis.first_value, data.axis.per_bar)
    return app.frame.time, app.frame.tracked, data.view, data.chosen, data.highlight, axis


async def test_l_names_a_gap_that_was_clicked_and_the_many_seeds():
    async with opened(
        LabApp(launch_of("nsga-lab --seed 3 --at 900 --open why --gap 3"))
    ) as session:
        app = session.app
        widths = sorted(app.frame.lanes[0].coverage.widths)
        assert app.screen.source.later_gap.width == widths[-3]
        assert "--open why --gap 3" in command_of(app.director.present())
        await session.press("escape", "m")
        await session.until("60 of 60")
        await session.press("M", "l")
        assert app.clipboard.endswith("--open seeds --measure hypervolume")


async def test_a_scene_is_added_with_its_caption_and_nothing_typed_is_lost():
    async with running(generation=5) as session:
        await session.press("v", "L", *"Hi", "enter", *"So", "enter", *"~no/a", "enter")
        await session.until("Nothing was added")
        await session.press("escape", "L", "enter", "enter", *"a.md", "enter")
        await session.until("scene 1 of a.md")
    (stop,) = read_lesson(Path("a.md"), never, Allowance()).stops
    assert (stop.title, stop.text) == ("Hi", (("So", "text"),))
    assert (stop.scene.time, stop.scene.look.view) == (5 * 26, "trail")


async def test_a_guest_cannot_add_a_scene():
    async with running(allowance=GUEST) as session:
        await session.press("L")
        await session.until("A guest cannot write a lesson")
        assert session.app.screen is session.app.main


async def test_followers_see_the_question_the_selected_row_and_the_axes():
    scenes = []
    text = PLAIN + "## Three\n```\nnsga-lab --problem dtlz2 -N 9 --at 3 --open selection\n```"
    for command in ("explain --seed 1 --rule classic", "explain --seed 1 --rule spea2"):
        text += f"\n## More\n```\nnsga-lab {command} --step result\n```"
    launch = replace(DEFAULT, lesson=read(text))
    host = host_app(replace(launch, allowance=HOST, is_followed=True), scenes.append)
    seen = []
    async with opened(host, (120, 36)) as session:
        for keys, wanted in [
            ("enter", "Who tears gaps?"),
            ("enter", "It measures once."),
            ("down down", "/101 = "),
            ("c tab 7 7 7 7", "7777"),
            ("escape enter", "Scene 3/5"),
            ("y", "↑ f3"),
            ("enter", "Classic rule"),
            ("enter", "SPEA2 rule"),
        ]:
            await session.press(*keys.split())
            await ready(session)
            await session.until(wanted)
            host._publish_changes()
            seen.append((scenes[-1], wanted))
    guest = FollowerApp(replace(launch, allowance=GUEST).waiting(), Link(), lambda _: None)
    async with opened(guest, (100, 30)) as session:
        for scene, wanted in seen:
            guest.post_message(SceneArrived(pickle.loads(scene)))
            await session.until(wanted)


async def test_a_host_is_asked_before_quitting_ends_the_visits():
    host = host_app(replace(DEFAULT, is_followed=True), lambda _: None)
    async with opened(host) as session:
        host.post_message(GuestsChanged(12))
        await session.press("q")
        await session.until("That ends the visit of 12 guests")
        await session.press("enter")
        assert host.is_running and host.screen is host.main
        await session.press("q", "q")
        assert host.return_code == 0


@pytest.mark.parametrize(
    "options", ["--centre -1e300", "--problem zdt1 --view trail", "--open why"]
)
async def test_a_zoom_goes_no_further_than_the_key_would(options):
    async with opened(
        LabApp(launch_of(f"nsga-lab --seed 1 --at 9 --zoom 30 {options}"))
    ) as session:
        app = session.app
        axis = app.main.board.axis if app.screen is app.main else app.screen.view.axis
        assert axis.bars > 4 and not axis.can_zoom_in
