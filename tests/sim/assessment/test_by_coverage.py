import pytest

from sim.comparison.presets import PRESETS
from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.driving import SIZES, lanes_from, running
from tests.helpers.lanes import run_of
from tests.helpers.reading import main_numbers
from tests.helpers.tiers import quick_first


def test_a_sweep_is_judged_by_the_points_covered():
    sweep = "experiment sweep --problem ojzj-2 --variants classic --mutation one-bit,bit-wise"
    found = strict_json(nsga_lab(sweep, "--runs 8 --seed 1 --compare --format json").stdout)
    assert [winner["mutation"] for winner in found["winners"][0]] == ["bit-wise"]


@quick_first("size", SIZES)
@quick_first("preset", ["four-objectives", "jump"], count=2)
async def test_the_app_leads_with_the_points_covered_and_marks_each_missing_one(preset, size):
    lanes = PRESETS[preset].lineup(1)
    async with running(size, lanes=lanes, generation=20) as session:
        missing = 0
        for lane, number in zip(lanes, main_numbers(session.app), strict=True):
            run = run_of(lane)
            run.advance(20)
            front = set(map(tuple, lane.problem.front.known_points.tolist()))
            held = front & set(map(tuple, run.objectives.tolist()))
            assert number == str(len(held)) and f"covered of {len(front)}" in session.text
            missing += len(front - held)
        pane = session.app.main.board.population.grid.lines()[:-1]
        assert "".join(pane).count("░") == missing > 0

        await session.press(*"vvvvts")
        await session.until("Why: the selection")


@pytest.mark.slow
async def test_a_preset_says_what_to_watch_and_e_waits_for_the_jump():
    async with running() as session:
        await session.find("preset jump")
        await session.until("Watch the two ends")
        await session.press("e")
        await session.until("very trade-off is held")


@pytest.mark.slow
async def test_many_seeds_in_the_app_go_by_the_points_covered():
    lanes = lanes_from("classic", "spea2", problem="oneminmax-4", bits=6, population=16)
    async with running(lanes=lanes) as session:
        await session.press("m")
        await session.until("SPEA2 has clearly more points covered than Classic")
