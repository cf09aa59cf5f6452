import signal
import subprocess

import pytest

from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.terminal import COMMAND, Terminal
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import NOISE, write_problem_with_neighbour


@pytest.mark.slow
def test_run_takes_a_file_called_sim_that_prints_and_imports_a_neighbour(tmp_path):
    path = write_problem_with_neighbour(tmp_path, NOISE)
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
    write_problem_with_neighbour(
        tmp_path, f"{NOISE}; assert not os.path.exists('stop'), 'the mesh [/b] broke'"
    )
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
    path = write_problem_with_neighbour(tmp_path, "time.sleep(0.3)")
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
