"""`nsga-lab record`, and the recording that `x` offers."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.driving import running
from tui.recording.capture import cells_of
from tui.recording.glyphs import HEIGHT, WIDTH


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def recorded(name, options):
    result = nsga_lab(f"record {name}", options)
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    return pictures_in(name)


def pictures_in(name):
    with Image.open(name) as file:
        return [np.asarray(each.convert("RGB")) for each in ImageSequence.Iterator(file)]


@pytest.mark.parametrize("keys", ["", "v t down", "S"])
async def test_the_cells_are_those_of_the_screen(keys):
    async with running((80, 24), generation=700) as session:
        await session.press(*keys.split())
        await session.settled()
        rows = cells_of(session.app.screen, is_ascii=False)
        assert ["".join(cell.character for cell in row) for row in rows] == session.text.split("\n")


def test_the_same_command_gives_the_same_film_which_ends_on_the_still_of_its_last_moment(
    monkeypatch,
):
    options = "--at 900 --generations 5 --size 80x24"
    film = recorded("a.gif", options)
    for name, value in {"NO_COLOR": "1", "TERM": "dumb", "COLUMNS": "50"}.items():
        monkeypatch.setenv(name, value)
    recorded("b.gif", options)
    assert Path("a.gif").read_bytes() == Path("b.gif").read_bytes()
    assert len(film) == 6 and film[0].shape == (24 * HEIGHT, 80 * WIDTH, 3)

    (still,) = recorded("c.png", "--at 905 --size 80x24")
    lanes = slice(2 * HEIGHT, 12 * HEIGHT)
    errors = [np.abs(still[lanes].astype(int) - each[lanes]).max() for each in film]
    assert errors[-1] < 30 < min(errors[:-1])


@pytest.mark.slow
@pytest.mark.parametrize("options", ["", "--problem zdt1", "--at 900 --view trail --theme light"])
def test_ten_seconds_take_under_three_megabytes(options):
    assert len(recorded("a.gif", options)) == 101
    assert Path("a.gif").stat().st_size < 3_000_000


def test_a_selection_is_recorded_step_by_step():
    # The pool, three fronts, the cut, five steps of distances, three for each rule, the result.
    assert len(recorded("a.gif", "--explain=--seed=7")) == 17


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("a.mp4", "must end in .gif or .png"),
        ("no/a.gif", "there is no directory"),
        ("a.gif --size 10x10", "80 to 200"),
        ("a.gif --seconds 1000", "1 to 30"),
        ("a.png --generations 5", "one moment"),
        ("a.gif --open why --generations 5", "is for the lanes"),
        ("a.gif --explain=--seed=1 --at 5", "--at belongs within its words"),
    ],
)
def test_what_cannot_be_recorded_is_refused(options, cause):
    assert_refused(nsga_lab("record", options), cause)
    assert not list(Path().iterdir())


def test_a_function_that_fails_on_the_way_leaves_the_earlier_file():
    Path("a.gif").write_text("earlier")
    Path("p.py").write_text(
        "import sim\ncalls = []\n"
        "def f(x):\n    calls.append(1)\n    assert len(calls) < 12, 'worn out'\n    return x\n"
        "problem = sim.Problem(f, lower=[0, 0], upper=[1, 1])"
    )
    assert_refused(nsga_lab("record a.gif --problem p.py -N 4 --variants classic"), "worn out")
    assert Path("a.gif").read_text() == "earlier"


async def test_x_records_the_latest_generations():
    async with running((80, 24), generation=4) as session:
        await session.press("x")
        await session.click("A recording of the latest 4 generations")
        await session.until("Saved the recording")
    assert len(pictures_in("nsga-lab-seed1-gen4.gif")) == 5


async def test_x_on_points_that_come_from_no_run_offers_nothing_of_the_lanes():
    async with running((80, 24)) as session:
        await session.find("by hand: go through")
        await session.press("x")
        await session.until("A recording of this selection")
        assert "solutions" not in session.text
        await session.click("The screen (PNG)")
        await session.until("Saved the screen")
    assert pictures_in("nsga-lab-selection.png")[0].shape == (24 * HEIGHT, 80 * WIDTH, 3)
