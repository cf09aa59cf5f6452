"""The proof on a pool, the marks of one iteration, and answers in words."""

import re
from fractions import Fraction

import numpy as np
import pytest

import sim
from sim.comparison.presets import PRESETS
from sim.comparison.traces import next_traces
from sim.selection.budget import DistanceBudget
from tests import reference
from tests.tiers import quick_first
from tests.tui.driving import run_at, running


@pytest.mark.parametrize("mutation", ["one-bit", "bit-wise"])
def test_the_removals_past_the_limit_are_those_of_exact_arithmetic(mutation):
    found = 0
    for seed, (bits, size) in enumerate([(9, 4), (20, 7), (30, 13), (40, 23), (8, 25)] * 4):
        settings = {"bits": bits, "population": size, "mutation": mutation, "seed": seed}
        (run := sim.Run(sim.Settings(variant="classic", **settings))).advance(30 * seed)
        for trace in next_traces(run):
            points, removals, wanted = trace.points.tolist(), trace.removals.tolist(), []
            extents, budget = reference.ranges(points, range(2 * size)), DistanceBudget(trace)
            for number, row in enumerate(removals, start=1):
                present = [r for r in range(2 * size) if r not in removals[: number - 1]]
                distance = reference.crowding(points, present, extents)[row]
                wanted += [number] * (distance > Fraction(4, size - 3))
                distances, place = budget.before(number)
                finite = distances[np.isfinite(distances)]
                assert distances[place] == pytest.approx(float(distance))
                assert finite.sum() <= 4 + 1e-9 and len(finite) >= size - 3
            assert budget.past_limit.tolist() == wanted
            assert not (wanted and trace.rule == "current")
            found += len(wanted)
    assert found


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


async def test_one_iteration_marks_who_was_born_and_who_went():
    run, stayed = run_at("steady", 5), 0
    async with running(generation=5) as session:
        for iteration in range(1, 27):
            points, (row,) = run.next_selection()
            run.advance_to(run.time + 1)
            await session.press("i")
            await session.at(5, iteration)
            assert f"born at f1 = {points[-1, 0]}" in session.text
            assert (f"at f1 = {points[row, 0]} went" in session.text) == (row < 26)
            pane = session.app.main.board.population.grid.lines()[1:]
            assert ["".join(pane).count(mark) for mark in "+×"] == [row < 26, 1]
            stayed += row < 26
        await session.press("right")
        await session.until(lambda: "born" not in session.text)
    assert stayed


@quick_first(
    ("preset", "answer"),
    [
        ("larger-n", r"Does a larger N help\? Yes: Classic N=78 has a clearly smaller widest gap"),
        ("mating", r"Which mating is better\? Classic tournament has a .* Current-CD"),
    ],
)
async def test_a_preset_that_asks_is_answered(preset, answer):
    async with running((80, 24), lanes=PRESETS[preset].lineup(1)) as session:
        await session.press("m")
        await session.until(lambda: re.search(answer, session.prose))


async def test_enter_applies_from_a_menu_and_new_lanes_bring_the_table_back():
    async with running(generation=900) as session:
        await session.press("end")
        assert session.app.main.table.cursor == 25
        await session.press("enter")
        await session.until("Lane 1")
        for key in ("space", "down", "enter", "enter"):
            await session.pilot.pause(0.1)
            await session.press(key)
        await session.until(lambda: session.app.frame.lineup[0].variant.name == "current")
        await session.until("···")
        assert session.app.main.table.cursor == 0
