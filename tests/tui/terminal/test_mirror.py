import pyte

from tests.helpers.pictures import cells
from tests.helpers.terminal import COMMAND, Terminal
from tui.terminal.mirror import Mirror


def test_the_mirrors_rows_draw_what_the_apps_own_output_does():
    mirror = Mirror(80, 24)
    copy = pyte.Screen(80, 24)
    with Terminal([*COMMAND, "--seed", "1", "--at", "700", "--paused"], (80, 24)) as terminal:
        fed = 0
        steps = [("v", "newest"), ("right", "701"), ("?", "Help"), ("ctrl+p", "Play"), ("字", "字")]
        terminal.wait_for("no guarantee")
        for key, wanted in steps:
            terminal.press(key)
            terminal.wait_for(wanted)
            while terminal.read(0.15):
                pass
            mirror.feed(terminal.output[fed:].decode())
            fed = len(terminal.output)
            pyte.Stream(copy).feed("".join(codes for _, codes in mirror.changed_rows()))
            assert copy.display == terminal.screen.display
            assert visible(copy) == visible(terminal.screen)
    assert mirror.changed_rows() == []


def visible(screen):
    return [
        [each if each.character.strip() else each.paper for each in row] for row in cells(screen)
    ]
