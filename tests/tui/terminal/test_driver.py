import sys

import pytest

from tests.helpers.commands import assert_refused, run_python
from tests.helpers.terminal import COMMAND, Terminal

WITHOUT_POSIX = (
    "import sys, signal, select; "
    "sys.modules.update(dict.fromkeys(['termios', 'tty', 'fcntl', 'resource', 'pty'])); "
    "del signal.SIGHUP, signal.SIGTSTP, select.poll; "
    "from tui.cli import main; main()"
)


@pytest.mark.slow
def test_ctrl_z_goes_to_the_shell_and_fg_repaints():
    with Terminal(["bash", "--norc", "-i"], env={"PS1": "ready$ ", "HISTFILE": ""}) as shell:
        # Started by another program, as `make run` does.
        shell.press(f"sh -c '{' '.join(COMMAND)} --seed 1 --at 700 --paused; true'", "enter")
        shell.wait_for("generation 700")
        shell.press("\x1a")
        shell.wait_for(lambda text: "Stopped" in text and b"?1049l" in shell.output)
        shell.press("clear", "enter")
        shell.wait_for(lambda text: "generation 700" not in text)
        shell.press("fg", "enter")
        shell.wait_for(
            lambda text: all(part in text for part in ("generation 700", "Crowding", "quit"))
        )
        shell.press("right")
        shell.wait_for("generation 701")
        shell.press("q")
        shell.wait_for(lambda _: shell.output.endswith(b"ready$ "))


@pytest.mark.slow
def test_keypad_signs_change_the_speed_and_ctrl_z_needs_a_shell():
    with Terminal([*COMMAND, "--seed", "1", "--at", "1000"]) as app:
        app.wait_for(" 10/s")
        app.press("\x1b[57413;1;43u")
        app.wait_for(" 20/s")
        app.press("\x1b[57412u", "\x1b[57412u")
        app.wait_for(" 5/s")
        app.press("\x1a")
        app.wait_for("no shell")


@pytest.mark.slow
def test_without_the_posix_modules_the_app_takes_textuals_driver_and_serve_says_why_not(tmp_path):
    assert_refused(run_python(WITHOUT_POSIX, "serve"), "needs Unix")
    # Windows' driver cannot run here; the headless one stands in for it.
    env = {
        "TEXTUAL_DRIVER": "textual.drivers.headless_driver:HeadlessDriver",
        "TEXTUAL_SCREENSHOT": "1",
    }
    with Terminal([sys.executable, "-c", WITHOUT_POSIX], env=env, cwd=tmp_path) as app:
        assert app.wait_for_exit() == 0, app.text
    assert (
        "Loading" in (text := next(tmp_path.glob("*.svg")).read_text("utf-8")) or "Classic" in text
    )
