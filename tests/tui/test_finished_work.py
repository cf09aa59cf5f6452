"""Work that is done survives failures, signals, crashes and careless keys."""

import csv
import io
import re
import shlex
import signal
import subprocess
import sys

import pytest

import sim
from sim.experiments.plans import run_seed
from tests.commands import nsga_lab, strict_json
from tests.terminal import COMMAND, Terminal
from tests.tiers import needs_unix, quick_first
from tests.tui.driving import lanes_from, running
from tests.tui.solutions import assert_holds
from tests.user_files import problem_file, script
from tests.waiting import wait_until
from tui.apps.tour_pages import PAGES
from tui.apps.tour_stops import guided_tour
from tui.playback.commands import AskSolutions, Cancel, Load, Step
from tui.playback.launch import Launch
from tui.playback.player import Player

RARELY = "assert (x[..., 0] < 1.97).all(), 'mesh failed'"
COUNTING = "open('calls', 'a').write('.' * len(x))"
SWEEP = "experiment sweep -N 6 --variants classic,current --windows 3-5 --seed 1 --compare"


def failing_seeds(settings, generations, runs=20):
    """Return the seeds of an experiment with which a run made by itself fails."""
    seeds = []
    for seed in (run_seed(1, index) for index in range(runs)):
        try:
            sim.Run(sim.Settings(**settings, seed=seed)).advance(generations)
        except ValueError:
            seeds.append(seed)
    return seeds


@pytest.mark.slow
def test_a_sweep_goes_on_past_failing_runs_and_names_their_seed_and_input(tmp_path):
    path = str(problem_file(tmp_path, line=RARELY))
    failed = {
        title: failing_seeds({"problem": path, "population": 6, "variant": variant}, 5)
        for title, variant in (("Classic", "classic"), ("Current-CD", "current"))
    }
    lost_seeds = len(set().union(*failed.values()))
    assert 0 < lost_seeds < 12
    command = SWEEP, "--format json --out out --plot f.svg --problem", path
    for result in (nsga_lab(*command, cwd=tmp_path) for _ in range(2)):
        assert result.returncode == 2
        document = strict_json(result.stdout)
        assert [row["runs"] for row in document["rows"]] == [20 - len(s) for s in failed.values()]
        assert f"The other {20 - lost_seeds} count" in " ".join(document["notes"][0])
        named = re.findall(r"(\S+), seed (\d+): .*mesh failed; .* at x = \[(.*),", result.stderr)
        assert sorted((title, int(seed)) for title, seed, _ in named) == sorted(
            (title, seed) for title, seeds in failed.items() for seed in seeds
        )
        assert all(float(x) >= 1.97 for *_, x in named)
    assert len(list((tmp_path / "out/runs").iterdir())) == 40 - sum(map(len, failed.values()))
    assert f"{20 - lost_seeds} runs each" in (tmp_path / "f.svg").read_text("utf-8")


@pytest.mark.slow
def test_a_scripts_failing_input_is_named_too(tmp_path):
    script(tmp_path, line=RARELY)
    result = nsga_lab("experiment sweep -N 6 --windows 3-5 --seed 1 --script s.py", cwd=tmp_path)
    inputs = re.findall(r"s.py, line 9: .*mesh failed; .* at x = \[(.*),", result.stderr)
    assert result.returncode == 2 and inputs and all(float(x) >= 1.97 for x in inputs)
    assert "runs" in result.stdout.splitlines()[0]


@pytest.mark.slow
def test_a_sweep_stops_early_if_every_run_fails_but_not_if_one_rule_always_does(tmp_path):
    (tmp_path / "r.py").write_text("import sim\nrule = sim.Rule(score=lambda points: 1 / 0)")
    command = "experiment sweep -n 9 -N 4 --compare --format csv --variants"
    result = nsga_lab(command, "r.py --runs 100000", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert "all of the first 5 runs failed" in result.stderr
    result = nsga_lab(command, "classic,current,r.py", cwd=tmp_path)
    rows = csv.DictReader(io.StringIO(result.stdout))
    assert (result.returncode, [row["runs"] for row in rows]) == (2, ["20", "20", "0"])
    assert "Left out, because no run finished: r.py." in result.stderr


@pytest.mark.slow
def test_new_workers_run_the_file_as_it_was_first_read(tmp_path):
    edit = "open('p.py', 'w').write('edited'); open('w.py', 'w').write('edited')"
    problem_file(tmp_path, "from w import W", edit)
    (tmp_path / "w.py").write_text("W = 1")
    assert nsga_lab(SWEEP, "--runs 2 --problem p.py", cwd=tmp_path).returncode == 0


@pytest.mark.slow
async def test_many_seeds_judge_those_in_which_no_run_failed(tmp_path):
    path = str(problem_file(tmp_path, line=RARELY.replace("1.97", "1.99")))
    lanes = lanes_from("classic", "current", problem=path, population=6)
    settings = [{"problem": path, "population": 6, "variant": lane.variant.name} for lane in lanes]
    failed = [failing_seeds(each, 249) for each in settings]
    async with running(lanes=lanes) as session:
        await session.press("m")
        await session.until(f"The other {20 - len(set().union(*failed))} count")
        assert f"{sum(map(len, failed))} failed" in session.prose
        await session.until(lambda: "mesh failed" in session.prose and "1. " in session.prose)
        assert session.app.complaint is None


@pytest.mark.slow
async def test_many_seeds_stop_if_every_run_fails(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem_file(tmp_path, line="assert not os.path.exists('stop')")
    async with running(lanes=lanes_from("classic", problem="p.py", population=4)) as session:
        (tmp_path / "stop").touch()
        await session.press("m")
        await session.until("all of the first 5 runs failed")
        assert session.app.studies.present is None


@needs_unix
@quick_first("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_run_saves_both_files_however_many_signals_come(tmp_path, name):
    number = signal.Signals[name]
    words = (
        "run --seed 1 --generations 99999999999 --every 9999999999 --solutions s.csv --plot f.png"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": tmp_path}
    with subprocess.Popen([*COMMAND, *words.split()], **pipes) as process:
        assert [process.stdout.readline() for _ in range(4)][-1].split()[0] == "0"
        wait_until(lambda: process.send_signal(number) or (tmp_path / "f.png").exists())
        remarks = process.communicate(timeout=60)[1]
    assert process.returncode in (128 + number, -number) and "Traceback" not in remarks
    generation = re.search(r"solutions of generation ([\d,]+), the last", remarks)[1]
    assert_holds(tmp_path / "s.csv", lanes_from(), int(generation.replace(",", "")))


def test_the_json_of_a_run_that_ends_early_holds_the_rows_so_far(tmp_path):
    problem_file(tmp_path, top="calls = []", line="calls.append(1); assert len(calls) < 4")
    command = "run -N 4 --generations 9 --variants classic --format json --problem p.py"
    result = nsga_lab(command, cwd=tmp_path)
    assert result.returncode == 2
    assert [row["generation"] for row in strict_json(result.stdout)["rows"]] == [0, 1, 2]


@pytest.mark.slow
def test_a_script_that_fails_only_when_it_is_loaded_again_is_told_so(tmp_path):
    (tmp_path / "checkpoint").write_text("earlier")
    script(tmp_path, "import os; os.remove('checkpoint')")
    result = nsga_lab("experiment sweep --script s.py --runs 2 --windows 1-1", cwd=tmp_path)
    assert result.returncode == 2 and "It went well the first time" in result.stderr
    assert (tmp_path / "checkpoint").read_text("utf-8") == "earlier"


@quick_first(("blocked", "saved"), [("s.csv", "f.svg"), ("f.svg", "s.csv")])
def test_a_file_that_cannot_be_written_does_not_cost_the_other(tmp_path, blocked, saved):
    problem_file(tmp_path, line=f"os.makedirs('{blocked}', exist_ok=True)")
    command = "run -N 4 --generations 1 --solutions s.csv --plot f.svg --problem p.py"
    result = nsga_lab(command, cwd=tmp_path)
    assert result.returncode == 2 and f"{blocked} was not saved" in result.stderr
    assert (tmp_path / saved).stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize("last_key", ["escape", "enter"])
async def test_the_tour_gives_a_users_run_back_without_evaluating_it_again(
    tmp_path, monkeypatch, last_key
):
    monkeypatch.chdir(tmp_path)
    problem_file(tmp_path, line=COUNTING)
    lanes = lanes_from("classic", problem="p.py", population=4)
    async with running(lanes=lanes, generation=20) as session:
        await session.press("m")
        await session.until("20 of 20 runs done")
        calls = (tmp_path / "calls").stat().st_size
        steps = len(guided_tour(1).stops)
        await session.press("escape", "g")
        await session.until("Tour 1/")
        while session.app.tour.state.index < steps - 1:
            await session.press("enter")
        await session.until(lambda: session.app.frame.spec.problem.bits == 601)
        await session.press(last_key)
        await session.until(lambda: session.app.frame.lineup == lanes)
        await session.at(20)
        await session.press("m")
        await session.until("20 of 20 runs done")
        assert (tmp_path / "calls").stat().st_size == calls


@quick_first("keys", [["n"], ["R"], ["p", "enter"], ["q"], ["ctrl+c"]])
async def test_a_run_that_took_long_is_dropped_only_after_a_question(tmp_path, monkeypatch, keys):
    monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", 0)
    lanes = lanes_from("classic", "current", problem=str(problem_file(tmp_path)), population=4)
    async with running(lanes=lanes, generation=5) as session:
        app = session.app
        for answer in (["escape"], ["enter"], ["down", "enter"]):
            assert (app.lanes, app.frame.generation, app.is_running) == (lanes, 5, True)
            await session.press(*keys)
            await session.until("That drops results which took")
            assert not [each for each in app._notifications if each.message.startswith("u ")]
            await session.press(*answer)
        assert app.return_code == 0 if keys[0] in ("q", "ctrl+c") else app.lanes != lanes


async def test_who_keeps_a_run_that_lies_behind_the_tour_can_save_it(tmp_path, monkeypatch):
    monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", 0)
    monkeypatch.chdir(tmp_path)
    path = problem_file(tmp_path, line="return x[:, 0], x[:, 1] - x[:, 0]")
    lanes = lanes_from("classic", problem=str(path), population=4)
    async with running(lanes=lanes, generation=5) as session:
        session.app.tour.begin(index=len(PAGES))
        await session.until(lambda: session.app.frame.lineup != lanes)
        await session.press("q")
        await session.until("Keep them, and leave the tour; x saves the solutions")
        await session.press("enter", "x", "enter")
        await session.until("Saved the solutions")
    assert_holds(next(tmp_path.glob("*-gen5-solutions.csv")), lanes, 5)


@pytest.mark.parametrize("move", [Step(1), Cancel(), Load(lanes_from("steady"))])
def test_a_move_right_behind_the_wish_to_save_does_not_drop_it(move):
    lanes = lanes_from("classic")
    player = Player(Launch(lanes, paused=True), lambda _: None, pytest.fail)
    answers = []
    player.ask(AskSolutions(with_genomes=True), answers.append)
    player.obey(move)
    ((solutions,),) = answers
    assert (solutions.measures.spec, solutions.measures.generation) == (lanes[0], 0)


@pytest.mark.slow
async def test_what_drops_nothing_or_took_little_needs_no_question(tmp_path, monkeypatch):
    lanes = lanes_from("classic", problem=str(problem_file(tmp_path)), population=4)
    async with running(lanes=lanes, generation=5) as session:
        await session.press("n")
        await session.until(lambda: session.app.frame.lineup != lanes)
        monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", 0)
        await session.press("a")
        await session.until("A new lane")
        await session.press("enter")
        await session.until(lambda: len(session.app.frame.lanes) == 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "broken",
    [
        "playback.player as m; m.Player._go_to_settled",
        "screens.main as m; m.MainScreen.action_settle",
    ],
)
def test_a_crash_saves_the_furthest_solutions_and_ends_with_a_few_lines(tmp_path, broken):
    # Without a dot product, whose last digit depends on the environment.
    path = problem_file(tmp_path, line="return x[:, 0], x[:, 1] - x[:, 0]")
    program = f"import tui.cli, tui.{broken} = lambda self: 1 / 0; tui.cli.main()"
    words = ["--problem", "p.py", "-N", "6", "--seed", "1", "--at", "30", "--paused"]
    with Terminal([sys.executable, "-c", program, *words], cwd=tmp_path) as app:
        app.wait_for("generation 30 ")
        app.press("[")
        app.wait_for("generation 20 ")
        app.press("e")
        assert app.wait_for_exit() == 1 and app.is_restored
        lines = app.output.rpartition(b"?1049l")[2].decode().splitlines()
    assert len(lines) == 5 and "has crashed (ZeroDivisionError)" in lines[0]
    assert "ZeroDivisionError: division by zero" in (tmp_path / lines[1].split()[-1]).read_text(
        "utf-8"
    )
    lanes = lanes_from(problem=str(path), population=6)
    assert_holds(tmp_path / lines[2].split()[-1], lanes, 30)
    assert shlex.split(lines[4]) == [
        "nsga-lab",
        "-N",
        "6",
        "--problem",
        "p.py",
        "--seed",
        "1",
        "--at",
        "20",
        "--paused",
    ]


@pytest.mark.slow
def test_a_lost_terminal_saves_a_run_that_took_long(tmp_path):
    problem_file(tmp_path)
    program = "import tui.cli, tui.apps.lane_changes as m; m.ASKING_SECONDS = 0; tui.cli.main()"
    words = ["--problem", "p.py", "-N", "6", "--seed", "1", "--at", "30", "--paused"]
    with Terminal([sys.executable, "-c", program, *words], cwd=tmp_path) as app:
        app.wait_for("generation 30 ")
        app.hang_up()
        assert app.process.wait(20) == 128 + signal.SIGHUP
    assert (tmp_path / "nsga-lab-seed1-gen30-solutions.csv").exists()


async def test_a_seed_whose_first_population_fails_keeps_the_run_before_it(tmp_path):
    (tmp_path / "p.py").write_text(
        "import os, numpy as np, sim\n"
        f"fails = lambda: os.path.exists({str(tmp_path / 'fail')!r})\n"
        "problem = sim.Problem(lambda x: x * (np.nan if fails() else 1), [0, 0], [1, 1])\n"
    )
    lanes = lanes_from("classic", problem=str(tmp_path / "p.py"), population=4)
    async with running(lanes=lanes, generation=3) as session:
        (tmp_path / "fail").touch()
        await session.press("n")
        await session.until("the function gave NaN")
        await session.press("escape", "left")
        await session.at(2)
        assert session.app.frame.lineup == lanes
