"""The selection view, time travel and exports."""

import csv
import shlex

import pytest

from sim.comparison.traces import next_traces
from sim.files import write_new_file
from tests.lanes import lanes_of
from tests.tiers import needs_unix
from tests.tui.driving import SETTINGS, run_at, running
from tui.text.selection.gaps import account_of_gap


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


async def test_a_scenario_fits_the_screen_and_repeats():
    async with running((80, 24), scenario="lopsided") as session:
        await session.until("n = 33")
        await session.press("end")
        await session.until("widest gap 13 · theory: exactly 13")
        assert session.app.screen.view.axis.per_bar == 1
        await session.press("m")
        await session.until("mean 13.00")
        assert "╭ Classic rule" in session.text
        assert "╭ Current-CD rule" in session.text
        assert session.app.screen.counts["current"].total() == 1000
        await session.press("escape")
        await session.until("It keeps 12 of 24.")
        await session.press("escape")
        await session.until("Steady-state")


async def test_the_command_line_names_this_moment():
    async with running(generation=12, lanes=lanes_of(SETTINGS, ["classic", "steady"])) as session:
        await session.press("i", "v")
        await session.at(12, 1)
        await session.press("l")
        await session.until("--at 12+1")
        assert " ".join(shlex.split(session.app.clipboard)) == (
            "nsga-lab -n 101 -N 26 --variants classic,steady "
            "--seed 1 --at 12+1 --paused --view trail"
        )


@needs_unix
async def test_exports_never_overwrite_and_survive_failure(tmp_path, monkeypatch):
    folder = tmp_path / "here"
    folder.mkdir()
    monkeypatch.chdir(folder)
    taken = folder / "nsga-lab-seed1-gen50.csv"
    taken.write_text("mine")
    async with running(generation=50) as session:
        await session.press("x", "down", "enter")
        await session.until("Saved generations 0 to 50")
        await session.press("X")
        await session.until("Saved the screen")
        assert taken.read_text("utf-8") == "mine"
        assert "Classic" in (folder / "nsga-lab-seed1-gen50.svg").read_text("utf-8")
        with (folder / "nsga-lab-seed1-gen50-2.csv").open() as file:
            rows = list(csv.DictReader(file))
        assert len(rows) == 3 * 51
        assert (rows[-1]["mating"], int(rows[-1]["mei"])) == ("random", run_at("steady", 50).mei)
        for path in list(folder.iterdir()):
            path.unlink()
        folder.rmdir()
        await session.press("x", "down", "enter")
        await session.until("Could not save")
        await session.press("right")
        await session.at(51)


def test_a_failed_write_leaves_no_file(tmp_path):
    def fill_the_disk(file):
        file.write("half")
        raise OSError(28, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        write_new_file(str(tmp_path / "out"), ".csv", fill_the_disk)
    assert list(tmp_path.iterdir()) == []
