import io
import re
import signal
import subprocess

import pandas
import pytest

import sim
from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.driving import lanes_from
from tests.helpers.lanes import lanes_of
from tests.helpers.solutions import assert_holds
from tests.helpers.terminal import COMMAND
from tests.helpers.tiers import needs_unix, quick_first
from tests.helpers.user_files import POWER, problem_file, write_named_problem
from tests.helpers.waiting import wait_until


@quick_first(
    ("names", "columns"),
    [
        (("=cost, $x_{$", "R & D"), ["'=cost, $x_{$", "R & D"]),
        (("Rank", "1"), ["Rank_", "1_"]),
    ],
)
def test_solutions_keep_every_digit_and_thin_reads_them_without_a_flag(tmp_path, names, columns):
    path = write_named_problem(tmp_path, names)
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
    path = write_named_problem(tmp_path)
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


@quick_first(("blocked", "saved"), [("s.csv", "f.svg"), ("f.svg", "s.csv")])
def test_a_file_that_cannot_be_written_does_not_cost_the_other(tmp_path, blocked, saved):
    problem_file(tmp_path, line=f"os.makedirs('{blocked}', exist_ok=True)")
    command = "run -N 4 --generations 1 --solutions s.csv --plot f.svg --problem p.py"
    result = nsga_lab(command, cwd=tmp_path)
    assert result.returncode == 2 and f"{blocked} was not saved" in result.stderr
    assert (tmp_path / saved).stat().st_size


@pytest.mark.slow
def test_results_carry_every_objective_and_thin_reads_them(tmp_path):
    words = "-N 12 --seed 1 --generations 20 --every 20 --format csv --solutions s.csv --plot f.svg"
    rows = pandas.read_csv(
        io.StringIO(nsga_lab("run --problem", POWER, words, cwd=tmp_path).stdout)
    )
    assert list(rows.variant[:3]) == ["classic", "current", "spea2"] and set(rows.offspring) == {12}
    solutions = pandas.read_csv(tmp_path / "s.csv")
    points = solutions[solutions.lane == 3][["CO2", "waste", "land"]].to_numpy()
    assert sim.unevenness(points, False) == pytest.approx(rows.unevenness.iloc[-1])
    assert "worst land" in (tmp_path / "f.svg").read_text("utf-8")
    assert "land (minimised)" in nsga_lab("thin s.csv --keep 5", cwd=tmp_path).stderr
