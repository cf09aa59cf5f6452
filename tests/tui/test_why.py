"""The selection view, time travel, exports and the tour."""

import csv
import shlex

import pytest

from tests.tui.driving import running
from tests.tui.test_app import run_at
from tui.apps.tour import STOPS
from tui.text import exports


async def test_the_worst_gap_leads_to_the_removals_that_made_it():
    worst, time = run_at("classic", 2000).worst_gap
    async with running(generation=2000) as session:
        await session.press("w")
        await session.at(time // 26)
        await session.press("s")
        await session.until(f"selection of generation {time // 26:,}")
        assert f"{worst} at the end" in session.text
        assert "Current-CD rule, same pool" in session.text
        await session.press("end", "left", "right")
        await session.until("removal 26 of 26")
        assert f"MEI {worst} ·" in session.text
        assert "removed" in session.text
        await session.press("right_square_bracket")
        await session.until(f"selection of generation {time // 26 + 1:,}")
        await session.press("space")
        await session.until("removal 2 of 26")
        await session.press("escape", "3", "s")
        await session.until("iteration 26 of 26")
        assert "The one offspring" in session.text


async def test_clicking_the_sparkline_and_scrubbing_move_all_lanes():
    async with running(generation=1000) as session:
        sparkline = session.app.main.lanes.lanes["current"].sparkline
        first = session.app.frame.lanes["current"].series.first_generation
        await session.pilot.click(sparkline, offset=(5 + 3, 2))
        await session.at(first + 3)
        assert session.app.frame.lanes["current"].series.first_generation == first
        await session.press("left_square_bracket", "left_square_bracket", "right_square_bracket")
        await session.at(first - 7)
        for variant, lane in session.app.frame.lanes.items():
            assert lane.measures == run_at(variant, first - 7).measures()


async def test_a_scenario_fits_the_screen_and_repeats():
    async with running((80, 24), scenario="lopsided") as session:
        await session.until("n = 33")
        await session.press("end")
        await session.until("MEI 13 · predicted: exactly 13")
        assert session.text.count("1 value a bar") == 2
        await session.press("m")
        await session.until("mean 13.00")
        assert session.app.screen.counts["current"].total() == 1000
        await session.press("escape")
        await session.until("removal 12 of 12")
        await session.press("escape")
        await session.until("Steady-state")


async def test_the_command_line_names_this_moment():
    async with running(generation=12, variants=("classic", "steady")) as session:
        await session.press("i")
        await session.at(12, 1)
        await session.press("l")
        await session.until("--at 12+1")
        assert " ".join(shlex.split(session.app.clipboard)) == (
            "nsga-lab -n 101 -N 26 --variants classic,steady --seed 1 --at 12+1 --paused"
        )


async def test_exports_never_overwrite_and_survive_failure(tmp_path, monkeypatch):
    folder = tmp_path / "here"
    folder.mkdir()
    monkeypatch.chdir(folder)
    taken = folder / "nsga-lab-seed1-gen50.csv"
    taken.write_text("mine")
    async with running(generation=50) as session:
        await session.press("x")
        await session.until("Saved generations 0 to 50")
        await session.press("X")
        await session.until("Saved the screen")
        assert taken.read_text() == "mine"
        assert "Classic" in (folder / "nsga-lab-seed1-gen50.svg").read_text()
        with (folder / "nsga-lab-seed1-gen50-2.csv").open() as file:
            rows = list(csv.DictReader(file))
        assert len(rows) == 3 * 51
        assert (rows[-1]["mating"], int(rows[-1]["mei"])) == ("random", run_at("steady", 50).mei)
        for path in list(folder.iterdir()):
            path.unlink()
        folder.rmdir()
        await session.press("x")
        await session.until("Could not save")
        await session.press("right")
        await session.at(51)


def test_a_failed_write_leaves_no_file(tmp_path):
    def fill_the_disk(file):
        file.write("half")
        raise OSError(28, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        exports.write_new_file(str(tmp_path / "out"), ".csv", fill_the_disk)
    assert list(tmp_path.iterdir()) == []


async def test_the_whole_tour_at_the_smallest_size():
    found_at = max(run_at(v, 5000).extremes_found_at for v in ("classic", "current", "steady"))
    f1 = run_at("classic", found_at).objectives[:, 0]
    walk = [
        ("e", "now reach from", f"from {f1.min()} to {f1.max()}."),
        ("right", "has the least", f"gen {found_at + 1}"),
        ("space", "After 0 of 12", "After 2 of 12"),
        ("right", "against 13", "removal 1 of 12"),
        ("i", "such iterations", f"After {26 * (found_at + 1) + 1:,} evaluations"),
        ("space", "= 8.8", "playing"),
        ("space", "n = 601 and N = 76", "playing"),
    ]
    async with running((80, 24), tour=True) as session:

        def told(wanted):
            return lambda: wanted in " ".join(session.text.replace("│", " ").split())

        for number, (stop, (key, before, after)) in enumerate(zip(STOPS, walk, strict=True), 1):
            await session.until(f"Tour {number}/{len(STOPS)}: {stop.title}")
            await session.until(told(before))
            await session.until(lambda: not session.app.frame.progress)
            assert "…" not in session.text
            await session.press(key)
            await session.until(told(after))
            await session.press("enter")
        await session.until(lambda: "Tour" not in session.text)


@pytest.mark.parametrize("stops", [0, 2])
async def test_the_tour_can_be_left(stops):
    async with running() as session:
        await session.press("g", *["enter"] * stops)
        await session.until(f"Tour {stops + 1}/")
        await session.press("escape")
        await session.until(lambda: "Tour" not in session.text)
        assert session.app.tour is None
