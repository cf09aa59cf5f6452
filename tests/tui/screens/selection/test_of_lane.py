import re

import pytest

from sim.selection.walk import Stage
from tests.helpers.driving import lanes_from, run_at, running
from tests.helpers.runs import next_traces
from tests.helpers.selections import go_everywhere
from tests.helpers.tiers import quick_first
from tui.text.selection.gaps import account_of_gap


@pytest.mark.parametrize("size", [(80, 24), (120, 36)])
async def test_the_why_screen_marks_the_removal_past_the_limit_and_shows_the_proof(size):
    async with running(size, generation=1000) as session:
        await session.press("w")
        await session.until(lambda: session.app.frame.generation != 1000)
        await session.press("s")
        await session.until("what happened")
        await session.press("pageup", "b")
        await session.until("gap of at most n/2 times that: 2n/(N − 3).")
        await session.press("exclamation_mark")
        await session.until("! past the limit of 0.174")
        distance = float(re.search(r"([\d.]+)  past the limit !", session.text)[1])
        gap = int(re.search(r"(\d+)  ! past 2n/23 = 8.8", session.text)[1])
        assert gap > 8.8 and distance == pytest.approx(2 * gap / 101, abs=1e-3)


@pytest.mark.slow
async def test_the_worst_gap_leads_straight_to_the_removals_that_made_it():
    worst, time = run_at("classic", 2000).worst_gap
    before = run_at("classic", time // 26 - 1)
    pool, removals = before.next_selection()
    left, right, _ = run_at("classic", time // 26).measures().gap
    inside = [f1 for f1 in pool[removals, 0] if left < f1 < right]
    async with running(generation=2000) as session:
        await session.press("w")
        await session.at(time // 26)
        await session.press("s")
        await session.until(f"selection of generation {time // 26:,}")
        await session.until(f"removal {len(inside)} of {len(inside)} in the gap")
        assert f"Removed f1 = {inside[-1]} at a stale" in session.text
        assert f"{len(inside)} removals between f1 = {left} and {right}" in session.prose
        assert f"this gap {worst}" in session.text
        assert "Current-CD rule, same pool" in session.text
        axis = session.app.screen.view.axis
        assert axis.shows(left) and axis.shows(right)
        await session.press("space", "space", "Z", "z", "z", "a", "right", "end", "left")
        await session.until("removal 26 of 26")
        assert f"(MEI) {worst} " in session.text
        await session.press("right_square_bracket")
        await session.until(f"selection of generation {time // 26 + 1:,}")
        await session.press("space")
        await session.until("removal 2 of 26")
        await session.press("escape", "3", "S")
        await session.until("iteration 26 of 26")
        assert "The one offspring" in session.text


@pytest.mark.parametrize("generation", range(700, 720))
def test_the_account_blames_the_pool_exactly_when_the_other_rule_ends_above_the_bound(generation):
    traces = next_traces(run_at("classic", generation))
    account = account_of_gap(traces, traces[0].coverage_after(26).widest())
    assert ("was in the pool already" in account) == (traces[1].mei_after(26) > 202 / 23)


async def test_a_click_on_a_gap_in_the_trail_opens_the_selection_that_tore_it():
    worst, time = run_at("classic", 2000).worst_gap
    async with running(generation=time // 26 + 6, view="trail") as session:
        pane = session.app.main.board.population
        await session.until(lambda: len(session.app.frame.lanes[0].trail) > 8)
        await session.pilot.pause()
        # Two generations later it is still open, in the third row.
        middle = run_at("classic", time // 26 + 2).measures().gap.middle
        x = 1 + pane.data.stack.plot_x + pane.data.axis.cell_of(middle)
        y = 1 + pane.data.stack.plot_y + 2
        assert pane.grid.lines()[y][x] == "░"
        await session.pilot.click(pane, offset=(x, y))
        await session.until(f"selection of generation {time // 26:,}")
        assert f"to {worst}." in session.prose


@quick_first("generation", [400, 401, 402, 900])
async def test_why_opens_on_every_lane_also_where_the_other_rule_removes_nobody(generation):
    async with running(generation=generation) as session:
        for lane in "123":
            await session.press(lane, "s")
            await session.until("what happened")
            await session.press("b", "home", "right", "b", "escape")
            await session.until(lambda: session.app.screen is session.app.main)


@quick_first(
    ("problem", "lane"),
    [
        ("lotz", "classic,mating=tournament"),
        ("oneminmax", "steady"),
        ("oneminmax", "spea2,mating=tournament"),
        ("zdt3", "current"),
        ("zdt1", "sms-emoa"),
        ("dtlz2", "spea2,offspring=6"),
        ("docs/beam.py", "classic"),
        ("zdt2", "docs/rules/crowding.py"),
        ("ojzj-2", "docs/rules/niches.py"),
    ],
    count=2,
)
async def test_every_step_of_a_lanes_selection_can_be_shown(problem, lane):
    lanes = lanes_from(lane, problem=problem, population=10)
    async with running((80, 24), lanes=lanes, generation=2) as session:
        await session.press("S")
        await session.until(lambda: session.app.inspector.screen)
        await session.until("result")
        await go_everywhere(session)


async def test_a_birth_names_its_tournament_its_bit_and_its_fate():
    lanes = lanes_from("classic,mating=tournament", bits=20, population=6)
    async with running(lanes=lanes, generation=30) as session:
        await session.press("S")
        await session.until("what happened")
        await session.press("o", *["up"] * 6)
        screen = session.app.screen
        trace = screen.traces[0]
        for row in screen.sides[0].order:
            assert screen.moment.stage is Stage.BIRTH and screen.sides[0].spotlight.row == row
            lines = [line.strip("│ ") for line in session.text.splitlines()]
            parent, child = (
                next(line[7:] for line in lines if line.startswith(label)).replace(" ", "")
                for label in ("parent ", "child ")
            )
            (flipped,) = [place for place in range(20) if parent[place] != child[place]]
            assert f"flipped bit {flipped + 1}, which gives f1 = {child.count('0')}" in session.text
            assert f"Parent f1 = {parent.count('0')}" in session.text
            assert "tournament" in session.text
            assert ("It stays" in session.text) == (row not in trace.removals)
            await session.press("down")


async def test_a_click_on_a_bracket_opens_that_gaps_removals():
    async with running(generation=600) as session:
        assert session.app.frame.lanes[0].measures.mei == 13
        await session.click("─9!─")
        await session.until("what happened")
        assert session.app.screen.source.later_gap.width == 9
