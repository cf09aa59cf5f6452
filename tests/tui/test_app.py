import asyncio
import re
from dataclasses import replace

import numpy as np
import pytest

import sim
from sim.comparison.presets import PRESETS
from sim.experiments.measuring import measure
from sim.variants import PAPER_VARIANTS
from tests.tiers import quick_first
from tests.tui.driving import SETTINGS, SIZES, run_at, running
from tests.tui.reading import main_numbers, plot_rows
from tui.playback.backend import FrameReady
from tui.playback.scene import VIEWS
from tui.playback.study import RunFinished
from tui.screens.actions import all_in
from tui.screens.main import MainScreen
from tui.widgets.grid import QUADRANTS
from tui.widgets.messages import RunAction

LOTZ = sim.Settings(problem="lotz", bits=33, population=12, seed=1)


def held_in(row):
    """The values that a row of one cell a value shows."""
    return [x for x, glyph in enumerate(row) if glyph in "█▀"]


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


@pytest.mark.parametrize(
    ("settings", "generation", "speed"), [(SETTINGS, 0, 200), (SETTINGS, 1000, 10), (LOTZ, 0, 10)]
)
async def test_the_speed_suits_the_stage_until_it_is_set(settings, generation, speed):
    async with running(settings=settings, generation=generation) as session:
        await session.until(f" {speed}/s")
        await session.press("plus", "minus", "e" if generation == 0 else "r")
        await session.until(lambda: session.app.frame.generation != generation)
        await session.until(f" {speed}/s")


async def test_a_wide_screen_shows_every_pane_with_the_engines_numbers():
    async with running(generation=1000) as session:
        text, board = session.text, session.app.main.board
        runs = [run_at(variant, 1000) for variant in PAPER_VARIANTS]
        assert "Three NSGA-II variants spread 26 solutions, and Classic leaves" in text
        assert main_numbers(session.app) == [str(run.mei) for run in runs]
        table = [re.findall(r"(\d+) (\.\d\d)", row) for row in board.table.grid.lines()[3:-1]]
        for place, run in enumerate(runs):
            f1 = run.objectives[:, 0].tolist()
            *_, lowest_row, _floor = plot_rows(session.app, place)
            assert held_in(lowest_row) == sorted(set(f1))
            distances = sim.crowding_distance(run.objectives).round(9).tolist()
            finite = sorted(each for each in zip(distances, f1, strict=True) if each[0] < 9)
            wanted = [(str(f1), f"{value:.2f}"[1:]) for value, f1 in finite[:6] + finite[-5:]]
            assert [row[place] for row in table if row] == wanted
        assert len(session.app.frame.lanes[0].series.highs) >= 50
        assert text.count("never above 8.8 since") == 2
        for label in ("no guarantee", "population N", "Crowding distances", "MEI) over time"):
            assert label in text
        assert re.search("Steady +random", text)
        await session.press("t")
        for variant in PAPER_VARIANTS:
            volume = int(sim.hypervolume(run_at(variant, 1000).objectives[:, 0], 101))
            await session.until(f"hypervolume {volume:,} (ideal 5,099)")


async def test_small_screens_and_resizing():
    async with running((80, 24), generation=1000) as session:
        assert session.text.count("8.8_") == 3
        assert " values" not in session.text
        assert re.search("Steady +random", session.text)
        await session.press("2", "t")
        await session.until("Every individual")
        assert "▸2 Current-CD" in session.text
        assert session.text.count("typically") == 3
        await session.press("escape", "c")
        await session.until("mutation")
        await session.pilot.resize_terminal(60, 20)
        await session.until("needs 80×24")
        await session.pilot.resize_terminal(3, 2)
        await session.pilot.resize_terminal(220, 60)
        await session.until("Crowding distances")
        await session.until(lambda: session.app.main.board.axis.cells == 2 * 102)


async def test_messages_that_arrive_after_the_screens_are_gone_are_dropped():
    async with running() as session:
        app = session.app
        await session.press("m")
        await session.until("60 of 60")
        job = next(app.studies.present.plan.jobs())
        late = [
            FrameReady(app.frame, 0),
            RunFinished(app.studies.present, job, measure(job)),
            RunAction("help", app.screen),
        ]
        # Textual closes its screens first, and then delivers what is still queued.
        close_messages = app._close_messages

        async def post_and_close(wait=True):
            assert not app.screen_stack
            assert all(app.post_message(message) for message in late)
            while app.message_queue_size and not app.return_code:
                await asyncio.sleep(0)
            await close_messages(wait)

        app._close_messages = post_and_close
    assert not app.return_code


@pytest.mark.parametrize("size", SIZES)
async def test_the_footer_fits_and_names_what_a_key_does_now(size):
    async with running(size, generation=1000) as session:
        for view in (*VIEWS[1:], VIEWS[0]):
            footer = session.text.splitlines()[-1]
            for hint in (
                "space play",
                "←→ step",
                "? help",
                "m many seeds",
                "w worst gap",
                "/ find",
                "q quit",
            ):
                assert hint in footer
            await session.press("v")
            assert session.app.main.view == view
        await session.press("space")
        await session.until("space pause")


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


async def test_the_trail_shows_each_generation_and_rewinds():
    async with running(generation=1000, view="trail") as session:
        depth = 2 * session.app.main.board.population.data.stack.trail_rows
        assert depth >= 16
        for generation in (1000, 999):
            await session.at(generation)
            await session.until(lambda: len(session.app.frame.lanes[0].trail) == depth)
            await session.pilot.pause()
            for y, row in enumerate(plot_rows(session.app, 0)):
                runs = [run_at("classic", generation - 2 * y - age) for age in (0, 1)]
                assert held_in(row) == sorted(set(runs[0].objectives[:, 0]))
                assert ("░" in row) == any(run.mei > 202 / 23 for run in runs)
            await session.press("left")


@pytest.mark.parametrize(
    ("field", "text", "complaint"),
    [
        ("bits", "1", "n (bits) must be"),
        ("population", "[/b]\x1b", "'[/b]\\x1b'"),
        ("population", "2,6", "N (population) must be"),
        ("seed", "-4", "seed must be"),
    ],
)
async def test_a_bad_value_is_explained_and_the_run_is_kept(field, text, complaint):
    async with running(generation=7) as session:
        lanes = session.app.lanes
        await session.enter(field, text)
        await session.until(complaint)
        assert (session.app.frame.lineup, session.app.frame.generation) == (lanes, 7)
        await session.press("escape")
        await session.until(lambda: complaint not in session.text)


@quick_first("size", SIZES)
async def test_enter_applies_a_field_and_gives_the_keys_back(size):
    async with running(size, generation=40) as session:
        app = session.app
        await session.press("c", "tab", *"1,001", "enter", "right")
        await session.until(lambda: app.frame.spec.problem.bits == 1001)
        await session.at(1)
        for keys, problem in ((["down"], "lotz"), ([], "lotz")):
            await session.press("c", "space", *keys, "enter")
            await session.until(lambda: app.focused is None)
            await session.until(lambda problem=problem: app.frame.spec.problem.name == problem)
        await session.press("p", *["down"] * list(PRESETS).index("cover"), "enter")
        await session.until("128 solutions over 32 trade-offs")


async def test_table_sorts_marks_and_shows_bits():
    async with running(generation=1000) as session:
        board, run = session.app.main.board, run_at("classic", 1000)
        assert "▲" not in session.text
        await session.press("down")
        distances = sim.crowding_distance(run.objectives).round(9)
        f1 = run.objectives[:, 0]
        row = int(np.lexsort((f1, distances))[0])
        assert board.selected_row(session.app.frame) == row
        floor = plot_rows(session.app, 0)[-1]
        left, right = sorted(f1)[sorted(f1).index(f1[row]) - 1 :][:3:2]
        assert floor.index("▲") == f1[row]
        assert [x for x, mark in enumerate(floor) if mark == "△"] == sorted(
            {left, right} - {f1[row]}
        )
        assert f"△ {left} ▲ {f1[row]} △ {right}" in session.text
        assert f"{right - left}/101 + {right - left}/101 = {distances[row]:.3f}" in session.text
        await session.press("b")
        await session.until("".join(map(str, run.genomes[row, :10].astype(int))) + " ")
        await session.press("escape", "end")
        await session.until(lambda: distances[board.selected_row(session.app.frame)] == np.inf)
        await session.press("o", "o", "home")
        await session.until("sorted by f1 ↑")
        assert f1[board.selected_row(session.app.frame)] == 0


async def test_the_sum_of_a_copy_names_its_neighbours_in_each_objective():
    async with running((80, 24), generation=699) as session:
        f1 = sorted(run_at("classic", 699).objectives[:, 0].tolist())
        assert f1[f1.index(63) - 1 :][:4] == [59, 63, 63, 70]
        await session.press("down", "down", "down")
        await session.until("in f1 63−59, in f2 38−31")
        await session.until("4/101 + 7/101 = 0.109")


async def test_zoom_reaches_one_value_a_cell_at_the_widest_gap():
    async with running(
        settings=replace(SETTINGS, bits=601, population=76), generation=8000
    ) as session:
        pane = session.app.main.board
        await session.press("z", "z", "z")
        assert (pane.axis.per_bar, pane.axis.pitch) == (1, 2)
        left, right, _ = session.app.frame.lanes[0].measures.gap
        assert pane.axis.shows(left)
        assert pane.axis.shows(right)
        await session.press("Z", "Z", "Z")
        await session.until("3 values a bar")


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


async def test_help_opens_on_the_keys_and_explains_the_ideas():
    async with running((120, 240)) as session:
        await session.press("question_mark")
        await session.until("a later population can be worse")
        for action in all_in(MainScreen.ACTIONS):
            if action.keys:
                assert session.text.index(action.title) < session.text.index("Pareto front.")
        await session.press("escape", "d")
        assert not session.app.current_theme.dark


@quick_first("size", SIZES)
@quick_first(("bits", "population"), [(2, 2), (5, 3), (100_000, 4), (3, 5000)])
async def test_extreme_settings_draw(size, bits, population):
    settings = sim.Settings(problem="lotz", bits=bits, population=population, seed=1)
    async with running(size, settings, generation=30) as session:
        assert "Steady-state" in session.text
        await session.press("v", "v", "z", "full_stop", "v", "t", "end", "s")
        await session.until("Why")
        await session.press("escape", "S")
        await session.until("removal 0 of")
        await session.press("end", "z")
        await session.until("It keeps")
