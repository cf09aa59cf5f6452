import csv
import json

import pandas
import pytest

import sim
from sim.files import write_new_file
from tests.helpers.commands import nsga_lab
from tests.helpers.driving import run_at, running
from tests.helpers.lanes import lanes_of, run_of
from tests.helpers.solutions import assert_holds
from tests.helpers.tiers import needs_unix
from tui.playback.launch import Allowance


async def save(session, title):
    await session.press("x")
    await session.until(title)
    await session.click(title)


@pytest.mark.slow
async def test_the_menu_saves_what_it_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lanes = lanes_of(sim.Settings(problem="zdt1", population=12, seed=1), ["classic", "current"])
    async with running(lanes=lanes, generation=7) as session:
        for title, name in [
            ("The solutions", "gen7-solutions.csv"),
            ("The history", "gen7.csv"),
            ("gaps (PDF)", "gen7-figure.pdf"),
            ("The screen (SVG)", "gen7.svg"),
            ("rows (JSON)", "verdict.json"),
            ("rows (text)", "verdict.txt"),
            ("seeds (PNG)", "verdict.png"),
        ]:
            if name == "verdict.json":
                await session.press("m")
                await session.until("x save")
                await session.until("40 of 40")
            await save(session, title)
            await session.until(f"nsga-lab-seed1-{name}")
            session.app.clear_notifications()
    assert_holds(tmp_path / "nsga-lab-seed1-gen7-solutions.csv", lanes, 7)
    run = run_of(lanes[1])
    run.advance(7)
    last = pandas.read_csv(tmp_path / "nsga-lab-seed1-gen7.csv").iloc[-1]
    assert last.unevenness == pytest.approx(sim.unevenness(run.objectives, maximise=False))
    assert (tmp_path / "nsga-lab-seed1-gen7-figure.pdf").read_bytes().startswith(b"%PDF")
    assert "Chooses" not in (tmp_path / "nsga-lab-seed1-gen7.svg").read_text("utf-8").title()
    sweep = "experiment sweep --problem zdt1 -N 12 --variants classic,current --seed 1 --compare"
    assert (tmp_path / "nsga-lab-seed1-verdict.txt").read_text("utf-8") == nsga_lab(sweep).stdout
    document = json.loads((tmp_path / "nsga-lab-seed1-verdict.json").read_text("utf-8"))
    assert (len(document["rows"]), len(document["conclusions"])) == (2, 1)


async def test_a_guest_cannot_save(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running(allowance=Allowance(may_write_files=False)) as session:
        assert "x save" not in session.text
        for keys in ("x", "X", "mx"):
            session.app.clear_notifications()
            await session.until(lambda: "A guest" not in session.text)
            await session.press(*keys)
            await session.until("A guest cannot save")
    assert list(tmp_path.iterdir()) == []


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
