import re

import numpy as np
import pytest

import sim
from sim.comparison.lineup import default_variants
from sim.reports.wording import short
from sim.settings import spec_of
from tests.helpers.driving import SIZES, running
from tests.helpers.lanes import KERNEL_VARIANTS, lanes_of, run_of
from tests.helpers.reading import main_numbers
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import BEAM, simplex_file
from tui.widgets.grid import QUADRANTS


@quick_first("size", SIZES)
@quick_first(("problem", "generation"), [("zdt3", 150), ("large-front", 40), (BEAM, 0), (BEAM, 20)])
async def test_every_feature_works_on_real_valued_objectives(size, problem, generation):
    lanes = lanes_of(sim.Settings(problem=problem, population=20, seed=1), list(KERNEL_VARIANTS))
    async with running(size, lanes=lanes, generation=generation) as session:
        for key in ("down", "v", "z", "v", "M", "v", "M", "v", "t", "end", "4", "t"):
            await session.press(key)
            assert not {"bound", "guaranteed", "nan", "(MEI)"} & set(session.prose.split())
        for lane in "1345":
            await session.press(lane, "s")
            await session.until("pool › fronts")
            await session.press("end", "escape")
        await session.press("right", "right", "left")
        await session.at(generation + 1)
        alone = run_of(lanes[3])
        alone.advance(generation + 1)
        assert np.array_equal(session.app.frame.lanes[3].population.f1, alone.objectives[:, 0])


@pytest.mark.parametrize("size", SIZES)
async def test_real_problems_open_on_a_bar_for_each_gap_and_e_leads_to_the_answer(size):
    async with running(size, sim.Settings(problem="zdt1", seed=973136)) as session:
        for text in ("[gaps]", "still climbing", "lower is better in both", "○ dominated"):
            assert text in session.prose
        await session.press("e")
        await session.until("Classic covers the front least evenly")
        await session.until(lambda: not session.app.frame.progress)
        await session.at(session.app.frame.generation)
        lines = session.app.main.board.population.grid.lines()
        tops = [
            y for y, line in enumerate(lines) if re.search(r"\d (Classic|Current|Steady)", line)
        ]
        lanes = session.app.frame.lanes
        assert main_numbers(session.app) == [
            f"{sim.unevenness(lane.population.points, False):.2f}" for lane in lanes
        ]
        spreads = []
        for lane, top in zip(session.app.frame.lanes, tops, strict=True):
            rows = lines[top + 1 : top + tops[1] - tops[0]]
            left = next(row.rindex("─") for row in rows if "─" in row[-70:]) + 1
            bits = np.array([[QUADRANTS.index(glyph) for glyph in row[left:][:50]] for row in rows])
            halves = [((bits >> low & 1) + (bits >> low + 2 & 1)).sum(axis=0) for low in (0, 1)]
            heights = np.column_stack(halves).ravel()[: len(lane.coverage.widths)]
            assert (np.diff(heights[np.argsort(lane.coverage.widths)]) >= 0).all()
            spreads.append(heights.std())
        assert spreads[0] > 1.5 * max(spreads[1:])


@quick_first("size", SIZES)
async def test_a_click_selects_a_point_and_shows_its_variables_beside_the_picture(size):
    settings = sim.Settings(problem=BEAM, population=12, seed=1)
    async with running(size, settings, generation=40, view="front") as session:
        board, run = session.app.main.board, run_of(lanes_of(settings)[0])
        run.advance(40)
        lines = board.population.grid.lines()
        y, x = next(
            (y, x) for y, line in enumerate(lines) for x in range(25) if line[x] in QUADRANTS[1:]
        )
        await session.pilot.click(board.population, offset=(x, y))
        row = int(run.objectives[:, 1].argmax())
        await session.until(f"x = {', '.join(map(short, run.genomes[row]))}")
        assert board.selected_row(session.app.frame) == row
        assert "▲" in "".join(board.population.grid.lines()[2:8])


async def test_breaks_are_marked_and_a_click_on_a_bar_asks_why():
    async with running(settings=sim.Settings(problem="zdt3", seed=1), generation=250) as session:
        lines = session.app.main.board.population.grid.lines()
        assert session.text.count("4 breaks") == 3
        assert sum(line[:48].count("~") for line in lines[:-1]) == 4
        await session.click("even ─", (7, 0))
        await session.until("Why")


@quick_first(("size", "count"), [((80, 24), 3), ((120, 36), 3), ((80, 24), 10)])
async def test_every_view_works_and_keys_choose_the_objectives(size, count, tmp_path):
    problem = simplex_file(tmp_path, f"{count}, constraints=lambda x: 0.3 - x[:, 0]")
    settings = sim.Settings(problem=problem, population=20, seed=1)
    async with running(
        size, lanes=lanes_of(settings, default_variants(spec_of(settings).definition)), generation=3
    ) as session:
        assert ("towards a name" in session.prose) == (count == 3)
        assert ("gaps by size" in session.text) == (size == (120, 36))
        await session.press("y")
        await session.until("cost 2 against cost 0")
        session.app.main.action_view("histogram")
        await session.press("h")
        await session.until("Population over cost 1")
        for key in ("down", "z", "v", "v", "v", "t", "o", "o", "M", "t", "a", "enter"):
            await session.press(key)
            assert not {"bound", "nan", "neighbour"} & set(session.prose.split())
        await session.until(lambda: len(session.app.frame.lanes) == 4)
        await session.press("1", "s")
        await session.until("what happened")
        await session.press("end", "y", "z", "escape", "b")
        await session.until(f"cost {count - 1} = ")
