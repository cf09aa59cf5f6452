import random
from dataclasses import replace

import pytest

from tests.helpers.driving import backend_held, running
from tests.helpers.lessons import launch_of, opened
from tests.helpers.tiers import quick_first
from tui.apps.simulator import LabApp
from tui.apps.tour_stops import guided_tour
from tui.options.commands import command_of

pytestmark = pytest.mark.usefixtures("lesson_folder")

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


@quick_first("key", "lxL", count=1)
async def test_a_scene_that_is_still_on_its_way_has_a_command(key):
    async with running() as session:
        for stop in guided_tour(seed=1).stops:
            if stop.scene is None or stop.scene.pool:
                continue
            with backend_held(session.app):
                session.app.director.show(stop.scene)
                opened_scene = launch_of(command_of(session.app.director.present()))
                assert opened_scene.scenario == stop.scene.scenario
                await session.press(key, "escape")
                assert session.app.is_running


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
