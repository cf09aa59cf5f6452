"""Drive the real app on a pseudo-terminal, and save what it shows: `make screenshots`."""

from pathlib import Path

from screenshots.render import cells, picture
from tests.terminal import COMMAND, Terminal

HERE = Path(__file__).parent
WIDE, SMALL = (120, 36), (80, 24)
AT_1200 = "--seed 1 --at 1200 --paused"
# Name: arguments, size, and keys to press, each after waiting for a text.
STILLS = {
    "lanes": (AT_1200, WIDE, [("holding", "")]),
    "small": (AT_1200, SMALL, [("holding", "")]),
    "light": ("--preset paper-76 --seed 1 --at 5000 --paused", WIDE, [("holding", "d")]),
    "ascii": (f"{AT_1200} --ascii", SMALL, [("holding", "")]),
    "selection": (AT_1200, WIDE, [("holding", "w s"), ("removal 0", "end")]),
    "scenario": ("--scenario even -n 601 --seed 1", WIDE, [("removal 0", "m"), ("observed", "")]),
    "tour": ("tour --seed 1", SMALL, [("now reach", "enter enter"), ("After 0", "end")]),
    "seeds": (AT_1200, WIDE, [("holding", "m"), (lambda text: text.count("20 of 20") == 3, "")]),
    "thin": (
        "thin docs/example-front.csv --keep 20 --objectives mass,deflection --view",
        WIDE,
        [("removal", "")],
    ),
}
FRAME_SECONDS = 0.25


def start(arguments, size):
    return Terminal([*COMMAND, *arguments.split()], size, {"COLORTERM": "truecolor"}, HERE.parent)


def still(name, arguments, size, steps):
    with start(arguments, size) as terminal:
        for wanted, keys in steps:
            terminal.wait_for(wanted)
            for key in keys.split():
                terminal.press(key)
                terminal.read_for(0.3)
        terminal.read_for(1)
        picture(cells(terminal.screen)).quantize(128).save(HERE / f"{name}.png", optimize=True)


def animation():
    frames = []
    with start("--seed 1 --fps 4", SMALL) as terminal:

        def film(seconds):
            for _ in range(round(seconds / FRAME_SECONDS)):
                terminal.read_for(FRAME_SECONDS)
                # Never half a frame.
                while terminal.read(0.02):
                    pass
                frames.append(cells(terminal.screen))

        terminal.wait_for("MEI")
        film(8)
        for key, seconds in (("w", 1.5), ("s", 1), ("space", 12)):
            terminal.press(key)
            film(seconds)
    pictures = [picture(frame).quantize(64) for frame in frames]
    options = {"duration": 1000 * FRAME_SECONDS, "loop": 0, "optimize": True}
    pictures[0].save(HERE / "demo.gif", save_all=True, append_images=pictures[1:], **options)


if __name__ == "__main__":
    for name, recipe in STILLS.items():
        still(name, *recipe)
    animation()
