import pyte
from hypothesis import given
from hypothesis import strategies as st

from tui.terminal.colours import without_repeated_colours

codes = st.sampled_from(["0", "1", "7", "31", "92", "44", "38;5;1", "1;38;2;0;7;1;48;5;0"])
pieces = st.one_of(codes.map("\x1b[{}m".format), st.sampled_from(["a", " H", "\n", "\x1b[2;3H"]))


@given(st.lists(pieces).map("".join))
def test_dropping_colour_codes_keeps_the_picture(output):
    def picture(text):
        screen = pyte.Screen(10, 4)
        pyte.Stream(screen).feed(text + "z")
        return [[screen.buffer[y][x] for x in range(10)] for y in range(4)]

    assert picture(without_repeated_colours(output)) == picture(output)
