import numpy as np

import sim
from sim.comparison.presets import PRESETS
from tests.helpers.driving import run_at, running
from tests.helpers.lanes import lane_with
from tests.helpers.reading import plot_rows
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import RULES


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


async def test_the_table_and_why_speak_in_each_rules_terms():
    async with running(lanes=PRESETS["all-five"].lineup(1), generation=1200) as session:
        assert session.text.count("never above") == 2
        for key, heading, reason in (
            ("4", "nearest", "from △ f1 = 16, and no two were closer"),
            ("5", "HV loss", "least hypervolume"),
        ):
            await session.press(key)
            await session.until(heading)
            await session.press("S")
            await session.until("removal 0 of 1")
            await session.press("right")
            await session.until(reason)
            assert heading in session.text
            await session.press("escape")


@quick_first("size", [(80, 24), (120, 36)])
async def test_a_rules_lane_has_every_view_and_explains_by_its_scores(size):
    shared = {"bits": 21, "population": 8, "seed": 1}
    variants = ["current", f"{RULES}/crowding.py", f"{RULES}/niches.py"]
    lanes = tuple(lane_with(variant=variant, **shared) for variant in variants)
    async with running(size, lanes=lanes, generation=150) as session:
        await session.press(*"vvvv2t")
        await session.until("score")
        assert session.app.frame.lanes[1].measures.guarantee.state == "not proven"
        for lane, reason in (("2", "the lowest score at that moment"), ("3", "chosen to stay")):
            await session.press(lane, "S")
            await session.until("what happened")
            await session.press("right")
            await session.press("tab")
            await session.until(reason)
            await session.press("escape")
        await session.press("l")
        # A long path is folded anywhere.
        await session.until(lambda: "niches.py" in session.prose.replace(" ", ""))
