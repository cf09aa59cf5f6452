from dataclasses import replace

import pytest

import sim
from sim.variants import PAPER_VARIANTS
from tests.helpers.driving import LOTZ, SETTINGS, SIZES, run_at, running
from tests.helpers.tiers import quick_first
from tui.widgets.grid import QUADRANTS


async def test_it_opens_playing_and_obeys_the_transport_keys(monkeypatch):
    async with running(paused=False) as session:
        app = session.app
        await session.until(lambda: app.frame.generation > 3)
        await session.press("space")
        await session.until("paused")
        stopped_at = app.frame.generation
        await session.press("right", "right", "i", "i", "i", "I")
        await session.at(stopped_at + 2, 2)
        classic, _, steady = app.frame.lanes
        assert steady.measures.evaluations == classic.measures.evaluations + 2
        await session.press("left")
        await session.at(stopped_at + 2)
        await session.press("r")
        await session.at(0)
        await session.press(*"-" * 8)
        await session.until(" 1/s")
        await session.press(*"+" * 12)
        await session.until("flat out")
        monkeypatch.setattr("tui.screens.main.draw_seed", lambda: 424242)
        await session.press("n")
        await session.until(lambda: app.frame.spec.seed == 424242)
        await session.at(0)
        assert [lane.seed for lane in app.frame.lineup] == [424242] * 3
        assert "424242" in session.text
        first = sim.Run(sim.Settings(seed=424242)).objectives
        assert app.frame.lanes[0].population.objectives.tolist() == first.tolist()


async def test_play_speed_views_and_the_footer_can_be_clicked():
    async with running(generation=1000) as session:
        for place, effect in [
            (" +  gen", " 20/s"),
            ("− ", " 10/s"),
            ("paused", "playing"),
            ("space pause", "paused"),
            ("front  gaps", "[front]"),
            ("Steady-state", "▸3 Steady-state"),
        ]:
            await session.click(place)
            await session.until(effect)


async def test_before_both_extremes_a_lane_says_how_far_it_has_spread():
    f1 = run_at("classic", 0).objectives[:, 0]
    async with running() as session:
        assert (
            session.text.count(f"still spreading: spans {100 * (f1.max() - f1.min()) // 101}%") == 3
        )
        assert "guarantee" not in session.text
    async with running(settings=replace(SETTINGS, seed=669138), generation=350) as session:
        await session.press("t")
        await session.until("hypervolume 5,100")
        assert "5,100 (ideal" not in session.text


@quick_first("size", SIZES)
async def test_lotz_opens_on_the_front_and_shows_no_bound(size):
    async with running(size, LOTZ, generation=61) as session:
        assert "[front]" in session.text
        assert "○ off the front" in session.text
        assert "higher is better in both" in session.text
        picture = "".join(session.app.main.board.population.grid.lines()[3:-2])
        assert min(picture.count(mark) for mark in "○·") > 0
        assert set(picture) & set(QUADRANTS[1:])
    lotz = sim.Settings(problem="lotz", bits=30, population=28, seed=1)
    async with running(size, lotz, generation=4000) as session:
        for keys in "vvvvm":
            await session.press(keys)
            await session.until(lambda keys=keys: keys != "m" or "60 of 60" in session.text)
            assert "bound" not in session.text
            assert "!" not in session.text


@pytest.mark.slow
async def test_skipping_to_the_extremes_can_be_cancelled():
    async with running() as session:
        await session.press("e")
        await session.at(max(run_at(v, 5000).extremes_found_at for v in PAPER_VARIANTS) + 30)
        assert session.text.count("typically") == 3
        await session.press("left")
        await session.until(lambda: session.text.count("typically") == 2)
        assert "watch for gaps" in session.text
        await session.enter("bits", "100000")
        await session.press("e")
        await session.until("Esc cancels")
        await session.press("escape")
        await session.until("paused")
        assert session.app.frame.lanes[0].measures.is_spreading
