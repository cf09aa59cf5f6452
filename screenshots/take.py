"""Drive the real app on a pseudo-terminal, and save what it shows: `make screenshots`."""

import subprocess
from pathlib import Path

from tests.pictures import cells, picture
from tests.terminal import COMMAND, Terminal

HERE = Path(__file__).parent
WIDE, SMALL = (120, 36), (80, 24)
AT_1200 = "--seed 1 --at 1200 --paused"
# Name: arguments, size, and keys to press, each after waiting for a text.
STILLS = {
    "histogram": ("--seed 3 --at 900 --paused", WIDE, [("no guarantee", "")]),
    "trail": (f"{AT_1200} --view trail", WIDE, [("no guarantee", "")]),
    "front": ("--preset lotz --seed 1 --at 61 --paused", WIDE, [("on the front", "")]),
    "gaps": ("--problem zdt1 --seed 1 --at 250 --paused", WIDE, [("least evenly", "")]),
    "three-objectives": (
        "--problem docs/power.py --seed 1 --at 150 --paused",
        WIDE,
        [("15,100 evaluations", "")],
    ),
    "four-objectives": (
        "--problem oneminmax-4 --seed 1 --at 60 --paused",
        WIDE,
        [("11,956 evaluations", "")],
    ),
    "large": (AT_1200, (200, 55), [("no guarantee", "")]),
    "small": ("--seed 3 --at 900 --paused", SMALL, [("no guarantee", "")]),
    "light": ("--preset paper-76 --seed 1 --at 8000 --paused", WIDE, [("no guarantee", "d")]),
    "ascii": (f"{AT_1200} --ascii", SMALL, [("no guarantee", "")]),
    "selection": (AT_1200, WIDE, [("no guarantee", "w s"), ("in the gap", "")]),
    "scenario": ("--scenario even -n 601 --seed 1", WIDE, [("removal 0", "m"), ("observed", "")]),
    "by-hand": (
        "explain docs/bicycles.csv --keep 4",
        SMALL,
        [("The pool", "pagedown pagedown right right")],
    ),
    "tour": (
        "tour --seed 1",
        WIDE,
        [("Tour 1/", "")],
    ),
    "palette": (AT_1200, SMALL, [("no guarantee", "ctrl+p g a p"), ("worst gap", "")]),
    "budget": (AT_1200, WIDE, [("no guarantee", "w s"), ("in the gap", "b !")]),
    "lanes": (f"{AT_1200} --preset all-five", WIDE, [("no guarantee", "")]),
    "seeds": ("--problem zdt3 --seed 1 --paused", WIDE, [("climbing", "m"), ("60 of 60", "")]),
    "thin": (
        "thin docs/example-front.csv --keep 20 --objectives mass,deflection --view",
        WIDE,
        [("The pool", "end")],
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
    with start("--seed 1 --fps 4", WIDE) as terminal:

        def film(seconds):
            for _ in range(round(seconds / FRAME_SECONDS)):
                terminal.read_for(FRAME_SECONDS)
                # Never half a frame.
                while terminal.read(0.02):
                    pass
                frames.append(cells(terminal.screen))

        terminal.wait_for("playing")
        film(7)
        for key, seconds in (("v", 4), ("s", 2.5), ("space", 5)):
            terminal.press(key)
            film(seconds)
    pictures = [picture(frame).quantize(64) for frame in frames]
    options = {"duration": 1000 * FRAME_SECONDS, "loop": 0, "optimize": True}
    pictures[0].save(HERE / "demo.gif", save_all=True, append_images=pictures[1:], **options)


def figure():
    arguments = "run --problem zdt3 --seed 1 --generations 250 --every 250 --plot docs/figure.png"
    subprocess.run([*COMMAND, *arguments.split()], cwd=HERE.parent, check=True)


if __name__ == "__main__":
    figure()
    for name, recipe in STILLS.items():
        still(name, *recipe)
    animation()
