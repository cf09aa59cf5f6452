"""The real program on a pseudo-terminal."""

import re
import signal
import sys

import pytest

from tests.terminal import COMMAND, Terminal

APP = [*COMMAND, "--seed", "1", "--at", "1000"]


def test_play_step_resize_and_quit():
    with Terminal([*APP, "--paused"], env={"COLUMNS": "50", "LINES": "10"}) as terminal:
        terminal.wait_for("holding since")
        terminal.press(b"\xff\xfe")
        terminal.read_for(0.5)
        assert terminal.read_for(0.5) == 0
        terminal.press("right")
        terminal.wait_for("gen 1,001")
        terminal.resize(80, 24)
        terminal.wait_for("2 values a bar")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.is_restored


@pytest.mark.parametrize(("ending", "status"), [("\x03", 0), (signal.SIGTERM, 143)])
def test_other_endings_restore_the_terminal(ending, status):
    with Terminal(APP) as terminal:
        terminal.wait_for("holding since")
        assert not terminal.is_restored
        terminal.press(ending) if isinstance(ending, str) else terminal.process.send_signal(ending)
        assert terminal.wait_for_exit() == status
        assert terminal.is_restored


def test_a_crash_restores_the_terminal_and_fails():
    program = "import tui.cli, tui.playback.player as p; p.Player.step = None; tui.cli.main()"
    with Terminal([sys.executable, "-c", program]) as terminal:
        terminal.wait_for("MEI")
        terminal.press("right")
        assert terminal.wait_for_exit() == 1
        assert terminal.is_restored


@pytest.mark.parametrize("controlling", [True, False])
def test_a_lost_terminal_ends_the_process(controlling):
    with Terminal(APP, controlling=controlling) as terminal:
        terminal.wait_for("holding since")
        terminal.hang_up()
        assert terminal.process.wait(30) == 129


@pytest.mark.parametrize(("flags", "env"), [(["--ascii"], {}), ([], {"LC_ALL": "C"})])
def test_every_byte_is_ascii(flags, env):
    with Terminal([*APP, *flags], env=env) as terminal:
        terminal.wait_for("holding since")
        terminal.press("?")
        terminal.wait_for("maximal empty")
        terminal.press("escape", "s")
        terminal.wait_for("next to go")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.output.isascii()
        assert b"\\u" not in terminal.output


def test_a_dumb_terminal_is_pointed_to_run():
    with Terminal(APP, env={"TERM": "dumb"}) as terminal:
        assert terminal.wait_for_exit() == 2
        assert b"nsga-lab run" in terminal.output
        assert b"\x1b" not in terminal.output


def test_the_first_start_says_that_it_compiles_and_can_be_left(tmp_path):
    with Terminal(APP, env={"NUMBA_CACHE_DIR": str(tmp_path)}) as terminal:
        terminal.wait_for("Compiling the engine")
        terminal.press("?")
        terminal.wait_for("maximal empty")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.is_restored


def test_a_remote_terminal_that_falls_behind_gets_fewer_frames_and_keeps_its_keys():
    with Terminal(APP, env={"SSH_CONNECTION": "yes"}) as terminal:
        terminal.wait_for("holding since")
        terminal.read_for(1)
        answer, withheld = terminal.screen.write_process_input, []
        terminal.screen.write_process_input = withheld.append
        while not withheld:
            terminal.read(0.1)
        terminal.read_for(1)
        assert len(withheld) <= 2
        before = int(re.search(r"gen ([\d,]+)", terminal.text)[1].replace(",", ""))
        terminal.press("space")
        terminal.screen.write_process_input = answer
        answer("".join(withheld))
        terminal.wait_for("paused")
        assert int(re.search(r"gen ([\d,]+)", terminal.text)[1].replace(",", "")) > before


@pytest.mark.parametrize("env", [{}, {"SSH_CONNECTION": "yes"}])
def test_partial_repaints_add_up_to_the_picture_of_a_fresh_start(env):
    def histograms_and_tables(terminal):
        terminal.wait_for("paused")
        while terminal.read(1):
            pass
        rows = [*range(4, 15), *range(24, 34)]
        cells = (terminal.screen.buffer[y][x] for y in rows for x in range(120))
        return [(cell.data, cell.bg, cell.data == " " or cell.fg) for cell in cells]

    with Terminal(APP, env=env) as played:
        played.wait_for("holding since")
        played.read_for(1.5)
        played.press("space")
        picture = histograms_and_tables(played)
        generation = re.search(r"gen ([\d,]+)", played.text)[1].replace(",", "")
    with Terminal([*APP, "--at", generation, "--paused"]) as fresh:
        assert histograms_and_tables(fresh) == picture


@pytest.mark.parametrize(("env", "colours"), [({"TERM": "xterm"}, 3), ({"NO_COLOR": "1"}, 1)])
def test_lanes_stay_visible_with_few_colours(env, colours):
    with Terminal([*APP, "--paused"], env=env) as terminal:
        terminal.wait_for("random mating")
        terminal.read_for(0.5)
        row = terminal.screen.buffer[3]
        titles = [row[terminal.screen.display[3].index(name)] for name in ("Cl", "Cu", "St")]
        assert len({cell.fg for cell in titles}) == colours
        assert all(cell.fg == "default" or cell.fg != cell.bg for cell in titles)
