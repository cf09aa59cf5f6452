import random
from itertools import pairwise

import pytest

from tests.helpers.terminal import COMMAND, Terminal
from tui.terminal.torn_input import ESCAPE_KEY, PASTE_END, PASTE_START, InputMender

CLICK = "\x1b[<0;21;12M"
COLOUR_REPLY = "\x1b]10;rgb:d0d0/a1a1/e2e2"
PASTE = f"{PASTE_START}52 q{PASTE_END}"
KEPT = ["q", "é", "\r", "\x1b[A", "\x1bOP", "\x1b[[A", "\x1b[3$", "\x1b[?2026;2$y", CLICK, PASTE]
DROPPED = [f"{COLOUR_REPLY}\x07", f"{COLOUR_REPLY}\x1b\\", "\x1bP>|tmux 3.4\x1b\\", "\x1b[?62;4c"]


def mended(*arrivals):
    """Each is a text, or the seconds of a silence."""
    mender, now, passed = InputMender(), 100.0, ""
    for arrival in arrivals:
        if isinstance(arrival, str):
            passed += mender.mended(arrival, now)
        else:
            now += arrival
            passed += mender.mended("", now)
    return passed


def test_input_is_the_same_wherever_it_is_torn():
    draw = random.Random(1)
    for _ in range(2000):
        parts = draw.choices(KEPT + DROPPED, k=6)
        text = "".join(parts)
        cuts = [0, *sorted(draw.sample(range(1, len(text)), 3)), len(text)]
        arrivals = []
        for start, end in pairwise(cuts):
            # An Esc that is followed by a longer silence is the key.
            arrivals += [text[start:end], 0.05 if text[end - 1] == "\x1b" else 0.3]
        assert mended(*arrivals) == "".join(part for part in parts if part in KEPT), arrivals


@pytest.mark.parametrize(
    ("arrivals", "passed"),
    [
        (["\x1b", 0.11], ESCAPE_KEY),
        (["\x1b", 0.3, "["], f"{ESCAPE_KEY}["),
        (["\x1b", 0.3, CLICK[1:]], ESCAPE_KEY + CLICK),
        ([CLICK[:6], 1.1, "q"], "q"),
        ([CLICK[:6], "\x1b[A"], "\x1b[A"),
        ([COLOUR_REPLY, 1.1, "q"], "q"),
        ([PASTE[:-5], 0.3, PASTE[-5:], "x"], f"{PASTE}x"),
        ([PASTE[:-6], 1.1, "x"], f"{PASTE}x"),
        ([PASTE[:-2], 1.1, "x"], f"{PASTE}x"),
        ([PASTE[:-6], 1.1, PASTE_END], PASTE),
        ([PASTE[:-6], 0.6, CLICK, 0.6], PASTE),
        ([PASTE[:-6], 0.1, "\x03"], f"{PASTE}\x03"),
        ([f"{PASTE_START}52\x1b[A \x1bq{PASTE_END}"], PASTE),
        ([PASTE_START, PASTE_END, "x"], "x"),
    ],
)
def test_what_is_late_or_lost(arrivals, passed):
    assert mended(*arrivals) == passed


def test_time_in_which_the_app_was_busy_is_no_silence():
    mender = InputMender()
    arrivals = ["\x1b", "[A", PASTE[:-8], PASTE[-8:]]
    passed = [mender.mended(text, now=10.0 * turn) for turn, text in enumerate(arrivals)]
    assert "".join(passed) == f"\x1b[A{PASTE}"


@pytest.mark.slow
def test_the_keys_of_the_real_app_outlive_torn_input():
    with Terminal([*COMMAND, "--seed", "1", "--at", "50", "--paused"]) as terminal:
        terminal.wait_for("generation 50 ")
        # Read as keys, the "r" of the colour would go back to generation 0.
        terminal.press(f"{COLOUR_REPLY}\x07", "right")
        terminal.wait_for("generation 51 ")
        terminal.press("c", "tab", "tab", f"{PASTE_START}44")
        terminal.wait_for("enter applies")
        terminal.press("enter")
        terminal.wait_for("spread 44 solutions")
        terminal.press("?")
        terminal.wait_for("Esc closes")
        terminal.press("escape")
        terminal.wait_for(lambda text: "Esc closes" not in text)
        terminal.press(PASTE_START)
        terminal.read_for(0.2)
        terminal.press("\x03")
        assert terminal.wait_for_exit() == 0
