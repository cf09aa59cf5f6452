"""What Windows does differently. `make test-windows` runs these there."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim import platforms
from sim.files import SavedElsewhere, replacing
from sim.platforms import IS_WINDOWS, shell_command, shell_word, split_words
from sim.user_code.names import split_script_name
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.driving import lanes_from, running
from tests.helpers.lanes import command_line
from tests.helpers.terminal import COMMAND
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import problem_file, script

needs_windows = pytest.mark.skipif(not IS_WINDOWS, reason="only Windows behaves so")
AWKWARD = ["data\\in.csv", "a b", "C:\\my files\\", 'say "x"', "it's", "a&b", "classic,N=5", "(1)"]
ECHO = "import sys; print(ascii(sys.argv[1:]))"


def test_the_users_shell_gives_quoted_words_back():
    command = shell_command([sys.executable, "-c", ECHO, *AWKWARD])
    echoed = subprocess.run(command, shell=True, capture_output=True, text=True, check=True)
    assert echoed.stdout.strip() == ascii(AWKWARD)


@given(st.text("ab \\\"'&"), st.booleans())
def test_a_scripts_arguments_survive_the_copied_command(word, is_windows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(platforms, "IS_WINDOWS", is_windows)
        assert split_words(shlex.join([word, "x"])) == [word, "x"]


def test_on_windows_a_backslash_is_part_of_a_path(monkeypatch):
    monkeypatch.setattr(platforms, "IS_WINDOWS", True)
    assert split_words('--in data\\in.csv "my files\\a"') == ["--in", "data\\in.csv", "my files\\a"]
    assert split_script_name("script:work\\opt.py").path == "work\\opt.py"
    assert list(map(shell_word, AWKWARD[:3])) == ["data\\in.csv", '"a b"', '"C:\\my files\\\\"']


@pytest.mark.slow
def test_the_copied_command_works_in_the_users_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script(tmp_path, top="print('got', ascii(sys.argv[1:]))").rename("my script.py")
    lanes = lanes_from("script", "current,N=6", script="my script.py", script_args="'a\\b c' d")
    options = command_line(lanes, 0, None).removeprefix("nsga-lab").partition(" --at")[0]
    command = f"{shell_command(COMMAND)} run {options} --generations 0"
    done = subprocess.run(command, shell=True, capture_output=True, text=True, check=True)
    assert "got " + ascii(["a\\b c", "d"]) in done.stderr


def test_a_users_file_may_print_any_letter(tmp_path):
    problem_file(tmp_path, top="print('\\u03b7 = 20')")
    done = nsga_lab("run --problem p.py -N 4 --generations 1", cwd=tmp_path)
    assert done.returncode == 0 and "η = 20\n" in done.stderr


def test_redirected_rows_keep_every_letter(tmp_path):
    nsga_lab("new rule Łη.py", cwd=tmp_path)
    rows = nsga_lab("run --lane Łη.py --generations 0 --format csv", cwd=tmp_path, text=False)
    assert ",Łη.py,".encode() in rows.stdout


@quick_first("encoding", ["cp1252", "utf-16"])
def test_a_users_file_in_another_encoding_is_refused_with_the_remedy(tmp_path, encoding):
    (tmp_path / "p.py").write_bytes("import sim\n\nname = 'Größe'\n".encode(encoding))
    assert_refused(nsga_lab("run --problem p.py --generations 0", cwd=tmp_path), "as UTF-8")


@needs_windows
@pytest.mark.parametrize("name", ["why?.py", "con.py"])
def test_new_refuses_a_name_that_windows_does_not_allow(tmp_path, name):
    assert_refused(nsga_lab("new rule", name, cwd=tmp_path), f"does not allow the name {name}")


def test_a_file_that_cannot_be_replaced_gets_a_neighbour(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    for name in ("s.csv", "s-2.csv"):
        (tmp_path / name).write_text("old")
    with pytest.raises(SavedElsewhere, match=r"s-3\.csv"), replacing(tmp_path / "s.csv") as file:
        file.write(b"new")
    contents = {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()}
    assert contents == {"s.csv": "old", "s-2.csv": "old", "s-3.csv": "new"}


@needs_windows
def test_results_are_kept_while_their_file_is_open_elsewhere(tmp_path):
    with (tmp_path / "s.csv").open("w"):
        done = nsga_lab("run --generations 1 --solutions s.csv --plot f.svg", cwd=tmp_path)
    assert done.returncode == 2 and "as s-2.csv" in done.stderr
    assert (tmp_path / "s-2.csv").read_text("utf-8").count("\n") == 79 and (
        tmp_path / "f.svg"
    ).exists()


@pytest.mark.slow
def test_a_closed_pipe_ends_a_command_quietly():
    command = [*COMMAND, "run", "--generations", "1000000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert b"nsga-lab:" not in process.stderr.read() and process.wait() == 0


# It presses Ctrl+C for all processes of its console, or of its group, once a file has appeared.
PRESSING_CTRL_C = """\
import os, signal, sys, threading, time
if sys.platform == "win32":
    import ctypes
    ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
def press():
    while not os.path.exists("begun"):
        time.sleep(0.05)
    time.sleep(0.5)
    os.kill(0, getattr(signal, "CTRL_C_EVENT", signal.SIGINT))
threading.Thread(target=press, daemon=True).start()
from tui.cli import main
main()
"""


@pytest.mark.slow
@pytest.mark.parametrize("words", ["experiment sweep", "run --generations 9 --solutions s.csv"])
def test_ctrl_c_ends_a_long_job_and_does_not_reach_the_worker(tmp_path, words):
    slowly = "x.shape == (100, 2) and len(calls) > 3 and (open('begun', 'a'), time.sleep(200))"
    problem_file(tmp_path, top="calls = []", line=f"calls.append(1); {slowly}")
    apart = {"creationflags": subprocess.CREATE_NEW_CONSOLE} if IS_WINDOWS else {"process_group": 0}
    command = [sys.executable, "-P", "-c", PRESSING_CTRL_C, *words.split(), "--problem", "p.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=100, **apart)
    assert done.returncode == 130 and b"Traceback" not in done.stderr
    assert (tmp_path / "s.csv").exists() == ("solutions" in words)


@needs_windows
def test_serve_says_that_it_needs_unix():
    assert_refused(nsga_lab("serve"), "serve needs Unix")


@needs_windows
async def test_a_users_prints_stay_off_the_screen(tmp_path, capfd, monkeypatch):
    lanes = lanes_from("classic", problem=str(problem_file(tmp_path, line="print('NOISE')")))
    async with running(lanes=lanes) as session:
        # Without a screen, Textual lets prints through.
        monkeypatch.setattr(type(session.app), "is_headless", False)
        await session.pilot.pause(0.5)
        capfd.readouterr()
        await session.press("right")
        await session.at(1)
        assert "NOISE" not in capfd.readouterr().err
