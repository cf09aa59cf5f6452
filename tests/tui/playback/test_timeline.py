import re

import pytest
from textual import events

from sim.comparison.presets import PRESETS
from tests.helpers.driving import run_at, running
from tests.soak.inputs import click, mouse_event


async def test_w_works_from_the_start():
    async with running(paused=False) as session:
        await session.press("w")
        await session.until(lambda: "paused" in session.text and not session.app.frame.progress)
        worst, _ = run_at("classic", session.app.frame.generation).worst_gap
        assert session.app.frame.lanes[0].measures.mei == worst > 8.8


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


async def test_clicking_the_sparkline_and_scrubbing_move_all_lanes():
    async with running(generation=1000) as session:
        await session.until(lambda: len(session.app.frame.lanes[0].series.highs) == 50)
        await session.pilot.pause()
        first = session.app.frame.columns.first_generation
        await session.click("Classic│", (len("Classic│") + 3, 0))
        await session.at(first + 3)
        assert session.app.frame.columns.first_generation == first
        await session.press("left_square_bracket", "left_square_bracket", "right_square_bracket")
        await session.at(first - 7)
        for lane in session.app.frame.lanes:
            assert lane.measures == run_at(lane.spec.variant.name, first - 7).measures()
