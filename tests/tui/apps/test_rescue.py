import shlex
import signal
import sys

import pytest

from tests.helpers.driving import lanes_from
from tests.helpers.solutions import assert_holds
from tests.helpers.terminal import Terminal
from tests.helpers.user_files import problem_file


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
