import re

import sim
from sim.variants import PAPER_VARIANTS
from tests.helpers.driving import SIZES, run_at, running
from tests.helpers.reading import held_in, main_numbers, plot_rows
from tests.helpers.tiers import quick_first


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
