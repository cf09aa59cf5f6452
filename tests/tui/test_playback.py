"""Moving in time, and changing the lanes while the old picture is still there."""

import re

import pytest
from textual import events

from sim.comparison.presets import PRESETS
from tests.soak.inputs import click, mouse_event
from tests.tiers import quick_first
from tests.tui.driving import backend_held, lanes_from, running
from tui.apps.tour_stops import guided_tour
from tui.playback.commands import Load
from tui.screens.seeds import SeedsScreen
from tui.widgets.canvas import Canvas


def timeline_of(session):
    """Return its first and its last column."""
    found = re.search("[━─●w]{10,}", session.text.splitlines()[0])
    return found.start(), found.end() - 1


async def test_the_timeline_can_be_clicked_and_dragged():
    async with running(generation=1000) as session:
        left, right = timeline_of(session)
        await click(session.pilot, left + 10, 0, 1)
        await session.at(round(1000 * 10 / (right - left)))
        assert timeline_of(session) == (left, right)

        moves = [(events.MouseDown, left + 30, 0), (events.MouseMove, left + 20, 5)]
        moves += [(events.MouseMove, 0, 9), (events.MouseMove, right + 1, 0)]
        for kind, x, y in moves:
            session.app.post_message(mouse_event(kind, x, y))
            share = min(max((x - left) / (right - left), 0), 1)
            await session.at(round(1000 * share))
        session.app.post_message(mouse_event(events.MouseUp, right, 0))
        await session.taken_in()
        assert session.app.mouse_captured is None


async def test_a_click_on_the_timelines_mark_goes_to_the_worst_gap():
    async with running(generation=1200) as session:
        await click(session.pilot, session.text.splitlines()[0].rindex("w"), 0, 1)
        await session.until(lambda: session.app.frame.time == session.app.frame.lanes[0].worst_at)


@pytest.mark.slow
async def test_w_does_not_jump_past_where_e_has_stopped():
    async with running(lanes=PRESETS["paper-76"].lineup(478059)) as session:
        await session.press("e")
        await session.at(4267)
        await session.press("w")
        await session.until(lambda: session.app.frame.generation != 4267)
        await session.settled()
        assert session.app.frame.generation < 4267


@quick_first(("before", "after"), [("dtlz2", "zdt1"), ("zdt1", "dtlz2"), ("oneminmax", "ojzj-2")])
async def test_no_click_on_the_old_picture_reaches_the_new_lanes(before, after):
    async with running(lanes=lanes_from(problem=before), generation=30) as session:
        app = session.app
        await session.settled()
        with backend_held(app):
            app.changes.load(Load(lanes_from(problem=after)))
            await session.pilot.pause()
            for pane in app.main.query(Canvas):
                for spot in pane.grid.spots if pane.lanes_in_picture else ():
                    if spot.height > 1 or spot.gesture == "drag":
                        x = pane.region.x + spot.x + spot.width // 2
                        await click(session.pilot, x, pane.region.y + spot.y, 1)
            await session.burst("b", "M")
        await session.until(lambda: app.frame.problem.name == after)
        await session.settled()
        assert (app.screen, app.frame.time) == (app.main, 0)
        assert app.frame.tracked == app.frame.spec.assessment.deciding_indicator


async def test_finishing_the_tour_gives_the_users_lanes_and_their_seeds_back():
    lanes = lanes_from("classic,N=9", "spea2", bits=20)
    async with running(lanes=lanes, generation=33) as session:
        await session.press("m")
        await session.until("40 of 40 runs done")
        study = session.app.studies.present
        await session.press("escape")
        session.app.tour.begin(index=len(guided_tour(1).stops) - 1)
        await session.until("enter finish")
        await session.press("enter")
        await session.until(lambda: session.app.frame.lineup == lanes)
        await session.at(33)
        assert session.app.studies.present is study


@pytest.mark.slow
async def test_a_long_study_asks_first_says_what_is_left_and_stays_in_sight():
    async with running(lanes=lanes_from(problem="ojzj-6")) as session:
        await session.press("m")
        await session.until("20 seeds will take about")
        await session.press("enter")
        await session.until(lambda: re.search(r"runs done, about \d+ \w+ left", session.text))
        await session.press("escape")
        await session.until(lambda: re.search(r"m \d+ of 60 runs", session.text))
        await session.click("of 60 runs")
        await session.until(lambda: isinstance(session.app.screen, SeedsScreen))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "answer"),
    [(4, "Yes: Classic N=16 has clearly more points"), (36, "There is no clear difference")],
)
async def test_a_larger_n_is_judged_by_the_points_covered_where_those_count(population, answer):
    sizes = [f"classic,N={population}", f"classic,N={4 * population}"]
    async with running(lanes=lanes_from(*sizes, problem="ojzj-2")) as session:
        await session.press("m")
        await session.until(f"Does a larger N help? {answer}")


@pytest.mark.parametrize("keys", ["p", "l", "enter", "slash"])
async def test_a_dialog_leaves_the_app_visible_behind_it(keys):
    async with running(generation=1000) as session:
        await session.press(keys)
        await session.until(lambda: session.app.screen is not session.app.main)
        await session.until(lambda: "generation 1,000" in session.text and "▸1" in session.text)


async def test_keys_right_behind_m_or_a_removal_do_not_undo_their_effect():
    async with running() as session:
        with backend_held(session.app):
            await session.burst("R", "R", "m", "right")
        await session.until("20 of 20 runs done")
        assert [lane.variant.name for lane in session.app.lanes] == ["steady"]
