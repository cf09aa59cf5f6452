"""What a user takes home: solutions, figures and verdicts."""

import json
import os
import signal
import subprocess
from dataclasses import replace

import pandas
import pytest

import sim
from sim.settings import spec_of
from tests.commands import assert_refused, nsga_lab, strict_json
from tests.lanes import lanes_of, run_of
from tests.terminal import COMMAND
from tests.tiers import needs_unix, quick_first
from tests.tui.driving import running
from tests.tui.solutions import assert_holds
from tests.user_files import problem_file
from tests.waiting import wait_until
from tui.playback.launch import Allowance

PROBLEM = """\
import os, time
import sim

def evaluate(x):
    if os.path.exists("slow"):
        open("waiting", "w").close()
        time.sleep(60)
    assert not os.path.exists("broken")
    return x[:, 0], x[:, 0] ** 2 - x[:, 1]

problem = sim.Problem(
    evaluate, [0, 0], [1, 1], names={}, maximise=[False, True], variable_names=("a,b", "=c"),
    constraints=lambda x: 0.2 - x[:, 0],
)
"""


def write_problem(folder, names=("cost", "gain")):
    (folder / "own.py").write_text(PROBLEM.format(names))
    return str(folder / "own.py")


@quick_first(
    ("names", "columns"),
    [
        (("=cost, $x_{$", "R & D"), ["'=cost, $x_{$", "R & D"]),
        (("Rank", "1"), ["Rank_", "1_"]),
    ],
)
def test_solutions_keep_every_digit_and_thin_reads_them_without_a_flag(tmp_path, names, columns):
    path = write_problem(tmp_path, names)
    command = "run -N 9 --seed 1 --generations 1 --solutions s.csv --plot f.svg --problem"
    assert nsga_lab(command, path, cwd=tmp_path).returncode == 0
    lanes = lanes_of(sim.Settings(problem=path, population=9, seed=1))
    table = assert_holds(tmp_path / "s.csv", lanes, 1)
    assert list(table) == [
        "lane",
        "variant",
        "rank",
        "violation",
        *columns,
        "x_a,b",
        "x_=c",
        "goal",
    ]
    figure = (tmp_path / "f.svg").read_text("utf-8")
    assert all(
        text in figure for text in (f"{names[0]} (minimised)", "seed 1", "N=9", "unevenness")
    )
    table.to_csv(tmp_path / "again.csv", sep=";")
    for name in ("s.csv", "again.csv"):
        remarks = nsga_lab("thin --front", tmp_path / name).stderr
        assert "objectives: {} (minimised), {} (maximised)".format(*columns) in remarks
        assert f"{(table.violation > 0).sum()} infeasible" in remarks


def test_bits_are_saved_too_and_the_rows_stay_as_they_are(tmp_path):
    command = "run -n 70 --seed 1 --generations 5000 --every 3000 --format csv"
    saved = nsga_lab(command, "--solutions", tmp_path / "s.csv")
    assert saved.stdout == nsga_lab(command).stdout
    assert_holds(tmp_path / "s.csv", lanes_of(sim.Settings(bits=70, seed=1)), 5000)
    assert "f1 (maximised), f2 (maximised)" in nsga_lab("thin --front", tmp_path / "s.csv").stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mishap", "status"), [pytest.param("slow", 130, marks=needs_unix), ("broken", 2)]
)
def test_a_run_that_ends_early_leaves_its_last_complete_generation(tmp_path, mishap, status):
    path = write_problem(tmp_path)
    words = "run -N 8 --seed 1 --generations 99999999 --every 999999 --solutions s.csv --problem"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": tmp_path}
    with subprocess.Popen([*COMMAND, *words.split(), path], **pipes) as process:
        assert [process.stdout.readline() for _ in range(4)][-1].split()[0] == "0"
        (tmp_path / mishap).touch()
        if mishap == "slow":
            wait_until((tmp_path / "waiting").exists)
            process.send_signal(signal.SIGINT)
        remarks = process.communicate(timeout=60)[1]
    assert process.returncode == status
    generation = remarks.partition("holds the solutions of generation ")[2].partition(", the last")
    lanes = lanes_of(sim.Settings(problem=path, population=8, seed=1))
    assert_holds(tmp_path / "s.csv", lanes, int(generation[0].replace(",", "")))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run --generations 1 --solutions s.xlsx", "ends in .csv"),
        ("run --generations 1 --solutions nowhere/s.csv", "no directory nowhere"),
        ("run --generations 1 --solutions s.csv -n 99999 -N 999", "at most 50,000,000"),
        ("run --generations 1 --plot f.jpg", ".png, .svg, .pdf"),
        (f"experiment sweep --plot f.png -N {','.join(map(str, range(2, 50)))}", "at most 120"),
    ],
)
def test_what_cannot_be_saved_is_refused_before_the_run(tmp_path, arguments, cause):
    assert_refused(nsga_lab(arguments, cwd=tmp_path), cause)


def test_new_columns_come_last_and_a_sweep_compares_by_every_measure(tmp_path):
    rows = nsga_lab("run --problem zdt1 -N 2 --seed 1 --generations 0 --format csv").stdout.split()
    assert rows[0].endswith(
        "failed,mating,seed,lane,population,mutation,unevenness,breaks,offspring,"
        "hypervolume_approximate"
    )
    assert rows[1].endswith("polynomial,,0,2,False")
    command = "experiment sweep --problem zdt1 -N 40 --runs 8 --seed 1 --compare --format json"
    document = strict_json(nsga_lab(command, "--plot", tmp_path / "f.svg").stdout)
    assert ",".join(document["rows"][0]).endswith(
        "runs,unevenness,breaks,offspring,hypervolume_approximate,"
        "std,hypervolume_std,igd_plus_std,unevenness_std"
    )
    assert list(document["comparisons"]) == ["unevenness", "gap", "hypervolume", "igd_plus"]
    assert document["comparison"] == document["comparisons"]["gap"]
    for measure in ("unevenness", "hypervolume"):
        worst = document["comparisons"][measure][0]["ranking"][-1]
        assert (worst["variant"], worst["mean"]) == ("classic", document["rows"][0][measure])
    assert "a clearly lower unevenness than Classic" in document["conclusions"][0]
    assert "8 runs each from seed 1" in (tmp_path / "f.svg").read_text("utf-8")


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


@pytest.mark.slow
async def test_all_seeds_of_a_users_problem_share_the_apps_reference_point(tmp_path):
    first = sim.Settings(problem=write_problem(tmp_path), population=4, seed=1)
    async with running(lanes=(spec_of(first), spec_of(replace(first, population=9)))) as session:
        await session.press("m")
        assert {job.reference for job in session.app.studies.present.plan.jobs()} == {
            sim.Run(first).reference
        }


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "tkagg"])
def test_figures_need_no_notebook_and_no_window(tmp_path, backend):
    problem_file(tmp_path, top="import matplotlib; assert matplotlib.get_backend() == 'agg'")
    arguments = "run --problem p.py -N 4 --generations 1 --plot f.svg"
    done = subprocess.run(
        [*COMMAND, *arguments.split()],
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": backend},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert "<svg" in (tmp_path / "f.svg").read_text("utf-8")
