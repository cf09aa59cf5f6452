"""ZDT, LargeFront and users' files, in the app and in the commands."""

import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import sim
from sim.reports.wording import short
from tests.commands import assert_refused, nsga_lab, stored_runs, strict_json
from tests.demo import join, serving
from tests.lanes import KERNEL_VARIANTS, lanes_of, run_of
from tests.terminal import COMMAND, Terminal
from tests.tiers import quick_first
from tests.tui.driving import SIZES, running
from tests.tui.reading import main_numbers
from tests.user_files import BEAM
from tui.widgets.grid import QUADRANTS

TEMPLATE = """\
import os, time
import numpy as np
import sim
from neighbour import WEIGHT
print("LOADING")
calls = 0

def evaluate(x):
    global calls
    calls += 1
    {}
    return np.c_[x[:, 0], WEIGHT * (1 - x[:, 0]) + x[:, 1]]

problem = sim.Problem(evaluate, [0, 0], [1, 1], names=("[/b]x", "=y"))
"""
NOISE = 'print("NOISE"); os.write(1, b"NOISE"); os.write(2, b"NOISE")'


def write_problem(folder, line="pass"):
    (folder / "own").mkdir(exist_ok=True)
    (folder / "own/neighbour.py").write_text("WEIGHT = 2\n")
    (folder / "own/sim.py").write_text(TEMPLATE.format(line))
    return folder / "own/sim.py"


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


@pytest.mark.slow
async def test_the_sparkline_shows_any_measure_and_many_seeds_give_a_verdict():
    settings = sim.Settings(problem="zdt1", variant="classic", population=30, seed=1)
    async with running(lanes=lanes_of(settings, ["classic", "current"]), generation=200) as session:
        await session.until("Unevenness over time")
        await session.press(*"M" * 4)
        await session.until("spread Δ over time")
        await session.at(200)
        run = sim.Run(settings)
        run.advance(200)
        frame = session.app.frame
        assert frame.lanes[0].series.highs[frame.columns.cursor] == pytest.approx(
            run.reading("spread").value
        )
        await session.press("m")
        await session.until("than Classic in 20 of 20 seeds")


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


async def test_the_controls_offer_what_applies():
    async with running() as session:
        await session.press("c", "space", "down", "down", "down", "enter")
        await session.until(lambda: session.app.frame.spec.problem.name == "zdt1")
        assert session.app.lanes == lanes_of(sim.Settings(problem="zdt1", seed=1))
        await session.until("crossover rate")
        assert "bits n" not in session.text
        assert "crossover η" in session.text and "mutation η" in session.text
        await session.enter("crossover_eta", "2.5")
        await session.until(lambda: session.app.frame.spec.request()["crossover_eta"] == 2.5)
        await session.press("l")
        await session.until("nsga-lab -N 100 --problem zdt1 --crossover-eta 2.5 --seed 1")


@pytest.mark.slow
def test_run_takes_a_file_called_sim_that_prints_and_imports_a_neighbour(tmp_path):
    path = write_problem(tmp_path, NOISE)
    result = nsga_lab("run --generations 3 -N 8 --seed 1 --format json --problem", path)
    document = strict_json(result.stdout)
    assert "NOISE" in result.stderr
    assert len(document["rows"]) == 12
    assert len({row["hypervolume"] for row in document["rows"][:3]}) == 1
    assert "hypervolume from ({:.6g}, {:.6g})".format(*document["reference"]) in result.stderr


@quick_first(
    ("text", "name", "cause"),
    [
        ("x = (", "", "p.py, line 1: SyntaxError"),
        ("\nimport absent_module", "", "p.py, line 2: ModuleNotFoundError"),
        (
            "import sim\nproblem = sim.Problem(abs, [1], [0])",
            "",
            "line 2: ValueError: lower is above",
        ),
        ("x = 1", "", "defines no problem"),
        ("x = 1", ":x", "neither a sim.Problem"),
        ("x = 1", ":y", "nothing called y"),
        ("import sim\na = b = sim.Problem(abs, bits=2)", "", "defines a, b; name one"),
    ],
    count=2,
)
def test_a_bad_file_is_one_line(tmp_path, text, name, cause):
    (tmp_path / "p.py").write_text(text)
    assert_refused(nsga_lab(f"run --generations 1 --problem {tmp_path}/p.py{name}"), cause)


@pytest.mark.slow
def test_the_app_keeps_prints_off_the_screen_and_ends_cleanly_on_an_exception(tmp_path):
    write_problem(tmp_path, f"{NOISE}; assert not os.path.exists('stop'), 'the mesh [/b] broke'")
    with Terminal([*COMMAND, "--problem", "own/sim.py", "-N", "8"], cwd=tmp_path) as terminal:
        terminal.wait_for(" [/b]x ")
        terminal.wait_for("widest gap 0")
        (tmp_path / "stop").touch()
        terminal.wait_for("the mesh [/b] broke")
        terminal.press("q")
        assert terminal.wait_for_exit() == 2
        assert terminal.is_restored
    assert b"NOISE" not in terminal.output
    assert terminal.output.endswith(b"sim.py, line 11: AssertionError: the mesh [/b] broke\r\n")


@pytest.mark.slow
def test_a_slow_function_shows_progress_and_leaves_keys_alive(tmp_path):
    path = write_problem(tmp_path, "time.sleep(0.3)")
    with Terminal([*COMMAND, "--problem", path]) as terminal:
        terminal.wait_for("evaluating ")
        terminal.press("space")
        terminal.wait_for("paused")
        terminal.press("right")
        terminal.wait_for("Esc cancels")
        terminal.press("\x03")
        assert terminal.wait_for_exit() == 0
    command = [*COMMAND, "experiment", "sweep", "--problem", path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any("0 of 60 runs; one has made" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130


@pytest.mark.slow
def test_an_experiment_keeps_its_runs_resumes_and_notices_a_changed_file(tmp_path):
    path = write_problem(tmp_path, "assert calls < 19 or not os.path.exists('stop')")
    sweep = f"experiment sweep --problem {path} -N 6 --variants classic --runs 5 --windows 2-5"
    sweep += " --jobs 1 --seed 1 --format json"
    (tmp_path / "stop").touch()
    broken = nsga_lab(sweep, "--out out", cwd=tmp_path)
    assert (broken.returncode, stored_runs(tmp_path / "out")) == (2, 3)
    assert broken.stderr.count("sim.py, line 11: AssertionError; in generation") == 2
    (tmp_path / "stop").unlink()
    resumed = nsga_lab(sweep, "--out out", cwd=tmp_path)
    assert strict_json(resumed.stdout) == strict_json(nsga_lab(sweep).stdout)
    (tmp_path / "own/neighbour.py").write_text("WEIGHT = 30\n")
    assert "has changed since out was begun" in nsga_lab(sweep, "--out out", cwd=tmp_path).stderr


def test_a_directory_of_format_2_opens_whole(tmp_path):
    kept = shutil.copytree(Path(__file__).parents[1] / "sim/experiment_format_2", tmp_path / "kept")
    sweep = (
        "experiment sweep --problem large-front -n 20 --runs 1 --windows 3-6 --seed 5 --format json"
    )
    result = nsga_lab(sweep, "--out", kept)
    assert "3 are stored already" in result.stderr
    assert json.loads((kept / "experiment.json").read_text("utf-8"))["format_version"] == 2
    fresh = strict_json(nsga_lab(sweep).stdout)
    for row in fresh["rows"]:
        row |= {"unevenness": None, "breaks": None}
    assert strict_json(result.stdout) == fresh
    next(kept.glob("runs/*")).unlink()
    resumed = nsga_lab(sweep, "--compare --out", kept)
    assert "stored without their unevenness" in resumed.stderr
    rows = strict_json(resumed.stdout)["rows"]
    assert [row["unevenness"] for row in rows].count(None) == 2
    assert [row["hypervolume"] for row in rows] == [row["hypervolume"] for row in fresh["rows"]]


@pytest.mark.slow
def test_guests_get_the_hosts_problem(tmp_path):
    path = write_problem(tmp_path, NOISE)
    with serving(tmp_path, "--problem", path, "-N", "8") as server, join(server.port) as guest:
        guest.wait_for(" [/b]x ")
        guest.wait_for("widest gap 0")
        assert b"NOISE" not in guest.output
        assert b"LOADING" not in guest.output
