"""The real program on a pseudo-terminal."""

import re
import signal

import pytest

from tests.helpers.terminal import COMMAND, Terminal

APP = [*COMMAND, "--seed", "1", "--at", "1000"]


def test_play_step_resize_and_quit():
    with Terminal([*APP, "--paused"], env={"COLUMNS": "50", "LINES": "10"}) as terminal:
        terminal.wait_for(" 8.8 ")
        terminal.press(b"\xff\xfe")
        terminal.read_for(0.5)
        assert terminal.read_for(0.5) == 0
        terminal.press("right")
        terminal.wait_for("generation 1,001")
        terminal.resize(80, 24)
        terminal.wait_for("bound 8.8 holds")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.is_restored


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "status"), [("\x03", 0), (signal.SIGTERM, 143)])
def test_other_endings_restore_the_terminal(ending, status):
    with Terminal(APP) as terminal:
        terminal.wait_for(" 8.8 ")
        assert not terminal.is_restored
        terminal.press(ending) if isinstance(ending, str) else terminal.process.send_signal(ending)
        assert terminal.wait_for_exit() == status
        assert terminal.is_restored


@pytest.mark.slow
@pytest.mark.parametrize("controlling", [True, False])
def test_a_lost_terminal_ends_the_process(controlling):
    with Terminal(APP, controlling=controlling) as terminal:
        terminal.wait_for(" 8.8 ")
        terminal.hang_up()
        assert terminal.process.wait(30) == 129


@pytest.mark.slow
@pytest.mark.parametrize(("flags", "env"), [(["--ascii"], {}), ([], {"LC_ALL": "C"})])
def test_every_byte_is_ascii(flags, env):
    with Terminal([*APP, *flags], env=env) as terminal:
        terminal.wait_for(" 8.8 ")
        for view in ("[trail]", "[front]"):
            terminal.press("v")
            terminal.wait_for(view)
        terminal.press("?")
        terminal.wait_for("Play or pause")
        terminal.press("escape", "s")
        terminal.wait_for("what happened")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.output.isascii()
        assert b"\\u" not in terminal.output
        assert "?" not in terminal.text.replace("? help", "")


def test_a_dumb_terminal_is_pointed_to_run():
    with Terminal(APP, env={"TERM": "dumb"}) as terminal:
        assert terminal.wait_for_exit() == 2
        assert b"nsga-lab run" in terminal.output
        assert b"\x1b" not in terminal.output


@pytest.mark.slow
def test_the_first_start_fills_the_wait_with_the_opening_pages_and_can_be_left(tmp_path):
    with Terminal(APP, env={"NUMBA_CACHE_DIR": str(tmp_path)}) as terminal:
        terminal.wait_for("Compiling the engine")
        assert "What a trade-off is" in terminal.text
        terminal.press("enter")
        terminal.wait_for("Which laptops does no other one dominate?")
        terminal.press("?")
        terminal.wait_for("Play or pause")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
        assert terminal.is_restored


@pytest.mark.slow
def test_a_remote_terminal_that_falls_behind_gets_fewer_frames_and_keeps_its_keys():
    with Terminal(APP, env={"SSH_CONNECTION": "yes"}) as terminal:
        terminal.wait_for(" 8.8 ")
        terminal.read_for(1)
        answer, withheld = terminal.screen.write_process_input, []
        terminal.screen.write_process_input = withheld.append
        while not withheld:
            terminal.read(0.1)
        terminal.read_for(1)
        assert len(withheld) <= 2
        before = int(re.search(r"generation ([\d,]+)", terminal.text)[1].replace(",", ""))
        terminal.press("space")
        terminal.screen.write_process_input = answer
        answer("".join(withheld))
        terminal.wait_for("paused")
        assert int(re.search(r"generation ([\d,]+)", terminal.text)[1].replace(",", "")) > before


@pytest.mark.slow
@pytest.mark.parametrize("env", [{}, {"SSH_CONNECTION": "yes"}])
def test_partial_repaints_add_up_to_the_picture_of_a_fresh_start(env):
    def histograms_and_tables(terminal):
        terminal.wait_for("paused")
        while terminal.read(1):
            pass
        places = [(y, x) for y in range(2, 35) for x in range(60 * (y > 19), 120)]
        cells = (terminal.screen.buffer[y][x] for y, x in places)
        return [(cell.data, cell.bg, cell.data == " " or cell.fg) for cell in cells]

    with Terminal(APP, env=env) as played:
        played.wait_for(" 8.8 ")
        played.read_for(1.5)
        played.press("space")
        picture = histograms_and_tables(played)
        generation = re.search(r"generation ([\d,]+)", played.text)[1].replace(",", "")
    with Terminal([*APP, "--at", generation, "--paused"]) as fresh:
        assert histograms_and_tables(fresh) == picture


@pytest.mark.slow
@pytest.mark.parametrize(("env", "colours"), [({"TERM": "xterm"}, 3), ({"NO_COLOR": "1"}, 1)])
def test_lanes_stay_visible_with_few_colours(env, colours):
    with Terminal([*APP, "--paused"], env=env) as terminal:
        terminal.wait_for("crowding")
        terminal.read_for(0.5)
        y = next(y for y, line in enumerate(terminal.screen.display) if "Steady" in line[80:])
        line = terminal.screen.display[y]
        titles = [terminal.screen.buffer[y][line.rindex(name)] for name in ("Cl", "Cu", "St")]
        assert len({cell.fg for cell in titles}) == colours
        assert all(cell.fg == "default" or cell.fg != cell.bg for cell in titles)


@pytest.mark.slow
def test_keys_typed_ahead_of_a_field_and_after_its_enter_all_arrive():
    with Terminal([*APP, "--paused"]) as terminal:
        terminal.wait_for(" 8.8 ")
        terminal.press("c")
        terminal.wait_for("enter apply")
        terminal.press("\t\t12\r\x1b[Cv")
        terminal.wait_for(lambda text: "[trail]" in text and "generation 1  24 evaluations" in text)
