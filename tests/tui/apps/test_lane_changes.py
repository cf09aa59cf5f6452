import pytest

from sim.comparison.presets import PRESETS
from sim.settings import settings_of
from tests.helpers.driving import lanes_from, run_at, running
from tests.helpers.user_files import PYMOO_SCRIPT


@pytest.mark.slow
async def test_lanes_are_added_copied_edited_and_removed_at_the_same_moment():
    async with running(generation=1199) as session:
        app = session.app

        async def shows(*specs):
            await session.until(
                lambda: app.frame.lineup == lanes_from(*specs) and not app.frame.progress
            )
            for lane in app.frame.lanes:
                generation = 26 * 1200 // lane.spec.population - 1
                assert (
                    lane.measures
                    == run_at(lane.spec.variant.name, generation, settings_of(lane.spec)).measures()
                )

        await session.press("a", "tab", "enter")
        await shows("classic", "current", "steady", "spea2")
        await session.press("1", "A", "tab", "1", "enter")
        await session.until("N (population) must be")
        await session.press("backspace", "5", "2", "enter")
        await shows("classic", "current", "steady", "spea2", "classic,N=52")
        await session.until("▸5 Classic N=52")
        await session.press("3", "R")
        await shows("classic", "current", "spea2", "classic,N=52")
        await session.press("1", "enter", "tab", "1", "3", "enter")
        await shows("classic,N=13", "current", "spea2", "classic,N=52")
        await session.press("2", "enter", "tab", "9", "escape")
        await session.until("never above 8.8")
        for _ in range(4):
            await session.press("R")
        await session.until("At least one lane has to stay")


@pytest.mark.slow
async def test_a_preset_takes_the_classic_variant_for_a_scripts_own():
    async with running(lanes=lanes_from(script=str(PYMOO_SCRIPT), script_args="reals")) as session:
        await session.press("p")
        await session.until(PRESETS["lotz"].title)
        await session.click(PRESETS["lotz"].title)
        await session.until(lambda: session.app.frame.spec.problem.name == "lotz")
        assert [lane.variant.name for lane in session.app.frame.lineup] == ["classic", "current"]


@pytest.mark.slow
async def test_a_lane_is_refused_beside_a_script_that_runs_alone():
    async with running(lanes=lanes_from(script=str(PYMOO_SCRIPT), script_args="moead")) as session:
        await session.press("a")
        await session.until("A new lane")
        await session.press("enter")
        await session.until("so it runs alone")
        assert session.app.complaint is None


async def test_removed_lanes_come_back_in_their_places():
    async with running(generation=50) as session:
        lanes = session.app.lanes
        await session.press("2", "R", "1", "R")
        await session.until(lambda: session.app.frame.lineup == lanes[2:])
        await session.press("u", "u")
        await session.until(lambda: session.app.frame.lineup == lanes)
        await session.at(50)
