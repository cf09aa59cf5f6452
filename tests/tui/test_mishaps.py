"""Damaged caches, missing homes, job control, and other platforms."""

import re
import shutil
import sys
from pathlib import Path

import pytest

from sim.kernel.compiling.folders import cache_folders
from tests.commands import assert_refused, run_python
from tests.terminal import COMMAND, Terminal
from tests.tiers import needs_unix

SELECT = "import sim; print(sim.select([(0, 3), (1, 2), (1.1, 1.8), (3, 0)], 3))"
WITHOUT_HOME = (
    "import os, pwd; pwd.getpwuid = {}.__getitem__; "
    "[os.environ.pop(name, 0) for name in "
    "('HOME', 'XDG_CACHE_HOME', 'XDG_STATE_HOME', 'NUMBA_CACHE_DIR')]"
)
WITHOUT_POSIX = (
    "import sys, signal, select; "
    "sys.modules.update(dict.fromkeys(['termios', 'tty', 'fcntl', 'resource', 'pty'])); "
    "del signal.SIGHUP, signal.SIGTSTP, select.poll; "
    "from tui.cli import main; main()"
)


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path):
    def select():
        done = run_python(SELECT, NUMBA_CACHE_DIR=str(tmp_path))
        assert (done.stdout, done.stderr) == ("[0 2 3]\n", "")

    select()
    files = list(tmp_path.rglob("*.code"))
    assert files
    for file in files:
        file.write_bytes(file.read_bytes()[:1000])
    select()
    assert all(file.stat().st_size > 1000 for file in files)
    shutil.rmtree(files[0].parent)
    files[0].parent.write_text("in the way")
    select()


@needs_unix
def test_without_a_home_nothing_is_cached_in_the_working_folder(tmp_path):
    code = (
        f"{WITHOUT_HOME}; from sim.kernel.compiling.folders import cache_folders; "
        "print(*(f.parent.name for f in cache_folders()))"
    )
    assert run_python(code, cwd=tmp_path).stdout == "__pycache__\n"


@pytest.mark.slow
def test_without_a_home_the_server_has_a_passing_key_and_a_relative_cache_is_the_hosts(tmp_path):
    (tmp_path / "kernels").symlink_to(next(filter(Path.exists, cache_folders())).parent)
    (temporary := tmp_path / "temporary").mkdir()
    code = (
        f"{WITHOUT_HOME}; os.environ['NUMBA_CACHE_DIR'] = 'kernels'; "
        "from tui.cli import main; main()"
    )
    command = [sys.executable, "-c", code, "serve", "--port", "0"]
    with Terminal(command, env={"TMPDIR": str(temporary)}, cwd=tmp_path) as host:
        host.wait_for("Ctrl+C stops")
        assert "no home directory" in host.text
        assert "Compiling" not in host.text
        assert list(temporary.rglob("host_key"))
        host.press("\x03")
        assert host.wait_for_exit() == 0
    assert not list(temporary.iterdir())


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


@pytest.mark.slow
def test_rare_frames_do_not_slow_the_play():
    with Terminal([*COMMAND, "--seed", "1", "--at", "1000", "--fps", "0.3", "--paused"]) as app:
        app.wait_for("generation 1,000")
        app.press("space")
        app.wait_for("playing")
        first = app.text.splitlines()[0]
        app.wait_for(lambda text: text.splitlines()[0] != first and "evaluations" in text)
        # Over three seconds lie between two frames, at ten generations a second.
        assert int(re.search(r"generation (\d+)", app.text.replace(",", ""))[1]) > 1020
