import re
from dataclasses import replace

import pytest

import sim
from sim.settings import PRESETS, VARIANTS
from tests.tui.driving import SETTINGS, running
from tui.screens.main import MainScreen


def run_at(variant, generation, settings=SETTINGS):
    run = sim.Run(replace(settings, variant=variant))
    run.advance(generation)
    return run


async def test_it_opens_playing_and_obeys_the_transport_keys():
    async with running(paused=False) as session:
        app = session.app
        await session.until(lambda: app.frame.generation > 3)
        await session.press("space")
        await session.until("paused")
        stopped_at = app.frame.generation
        await session.press("right", "right", "i", "i", "i", "I")
        await session.at(stopped_at + 2, 2)
        lanes = app.frame.lanes
        assert lanes["steady"].measures.evaluations == lanes["classic"].measures.evaluations + 2
        await session.press("left")
        await session.at(stopped_at + 2)
        await session.press("r")
        await session.at(0)
        await session.press(*"-" * 8)
        await session.until(" 1/s")
        await session.press(*"+" * 12)
        await session.until("flat out")
        await session.press("n")
        await session.until(lambda: app.frame.settings == app.settings)
        assert f"seed {app.settings.seed}" in session.text


async def test_a_wide_screen_shows_every_pane_with_the_engines_numbers():
    async with running(generation=1000) as session:
        text = session.text
        for variant in VARIANTS:
            run, lane = run_at(variant, 1000), session.app.main.lanes.lanes[variant]
            verdict = "\n".join(lane.verdict.grid.lines())
            assert re.match(rf"MEI {run.mei}\b", verdict)
            assert f"hypervolume {int(sim.hypervolume(run.objectives[:, 0], 101)):,}" in verdict
            listed = [int(line.split()[0]) for line in lane.table.grid.lines()[1:-1]]
            assert listed == sorted(run.objectives[:, 0])[: len(listed)] != []
        for label in ("f1, 3 values a bar", "8.8┤", "crowding"):
            assert text.count(label) == 3
        assert text.count("holding since") == 2
        assert "not proven here" in text
        assert "random mating" in text
        assert "preset" in text


async def test_small_screens_and_resizing():
    async with running((80, 24), generation=1000) as session:
        assert session.text.count("8.8┤") == 3
        assert session.text.count("f1, 2 values a bar") == 1
        assert "crowding" not in session.text
        assert "q quit" in session.text
        await session.press("2", "t")
        await session.until("crowding")
        assert "Current-CD" in session.text
        await session.press("escape", "c")
        await session.until("mutation")
        await session.pilot.resize_terminal(60, 20)
        await session.until("needs 80×24")
        await session.pilot.resize_terminal(3, 2)
        await session.pilot.resize_terminal(200, 60)
        await session.until(lambda: session.text.count("crowding") == 3)
        assert session.text.count("f1, 2 values a bar") == 3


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
        await session.enter(field, text)
        await session.until(complaint)
        assert (session.app.frame.settings, session.app.frame.generation) == (SETTINGS, 7)
        await session.press("escape")
        await session.until(lambda: complaint not in session.text)


async def test_controls_by_keyboard_and_mouse():
    async with running(generation=40) as session:
        app = session.app
        await session.pilot.click("#show-classic")
        await session.until(lambda: list(app.frame.lanes) == ["current", "steady"])
        await session.at(40)
        assert app.frame.lanes["steady"].measures == run_at("steady", 40).measures()
        await session.enter("bits", "1,001")
        await session.until("OneMinMax n=1001 N=26")
        await session.press("escape", "p")
        await session.pilot.pause()
        await session.press(*["down"] * (list(PRESETS).index("lotz") + 1), "enter")
        await session.until("LOTZ n=33 N=12")
        await session.until("12 off the front")


async def test_table_sorts_marks_and_shows_bits():
    async with running(generation=1000) as session:
        lane, run = session.app.main.lanes.lanes["classic"], run_at("classic", 1000)
        await session.press("o", "o", "o")
        await session.until("↑crowding")
        distances = sim.crowding_distance(run.objectives)
        row = int(distances.argmin())
        assert lane.table.selected_row == row
        axis = session.app.main.lanes.axis
        x = axis.cells_of(axis.bar_of(run.objectives[row, 0]))[0]
        assert any(line[x] in "▲▼" for line in lane.histogram.grid.lines())
        await session.press("b")
        await session.until("".join(map(str, run.genomes[row, :10].astype(int))) + " ")
        await session.press("escape", "end")
        await session.until(lambda: distances[lane.table.selected_row] == float("inf"))


async def test_zoom_reaches_one_value_a_cell_at_the_largest_gap():
    async with running(generation=1000) as session:
        await session.press("z", "z", "z")
        await session.until(lambda: session.text.count("1 value a bar") == 3)
        left, right = session.app.frame.lanes["classic"].measures.gap
        assert session.app.main.lanes.axis.shows(left)
        assert session.app.main.lanes.axis.shows(right)
        await session.press("Z", "Z")
        await session.until("3 values a bar")


async def test_skipping_to_the_extremes_can_be_cancelled():
    async with running() as session:
        await session.press("e")
        await session.at(max(run_at(variant, 5000).extremes_found_at for variant in VARIANTS))
        await session.enter("bits", "100000")
        await session.press("escape", "e")
        await session.until("Esc cancels")
        await session.press("escape")
        await session.until("paused")
        assert session.app.frame.lanes["classic"].extremes_found_at is None


async def test_help_explains_the_ideas_and_lists_every_key():
    async with running((120, 140)) as session:
        await session.press("question_mark")
        await session.until("maximal empty interval")
        for binding in MainScreen.BINDINGS:
            assert (binding.tooltip or binding.description) in session.text
        await session.press("escape", "d")
        assert not session.app.current_theme.dark


@pytest.mark.parametrize("size", [(80, 24), (120, 36)])
@pytest.mark.parametrize(("bits", "population"), [(2, 2), (5, 3), (100_000, 4), (3, 5000)])
async def test_extreme_settings_draw(size, bits, population):
    settings = sim.Settings(problem="lotz", bits=bits, population=population, seed=1)
    async with running(size, settings, generation=30) as session:
        assert session.text.count("off the front") == 3
        await session.press("z", "full_stop", "t", "end", "s")
        await session.until("removal 0 of")
        await session.press("end", "z")
        await session.until(f"removal {population:,} of")
