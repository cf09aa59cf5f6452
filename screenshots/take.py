"""The manual's pictures, from the real app: `make screenshots`."""

import shlex
import subprocess
import tempfile
from pathlib import Path

from tests.helpers.browser import PHONE, Tab, chromium, hosting
from tests.helpers.pictures import cells, picture
from tests.helpers.terminal import COMMAND, Terminal

HERE = Path(__file__).parent
WIDE, SMALL = (120, 36), (80, 24)
AT_1200 = "--seed 1 --at 1200 --paused"
# Those that a command opens, with their sizes. `record` makes them.
RECORDED = {
    "histogram.png": ("--seed 3 --at 900", WIDE),
    "trail.png": (f"{AT_1200} --view trail", WIDE),
    "front.png": ("--preset lotz --at 61", WIDE),
    "gaps.png": ("--problem zdt1 --at 250", WIDE),
    "three-objectives.png": ("--problem docs/power.py --at 150", WIDE),
    "four-objectives.png": ("--problem oneminmax-4 --at 60", WIDE),
    "large.png": (AT_1200, (200, 55)),
    "small.png": ("--seed 3 --at 900", SMALL),
    "light.png": ("--preset paper-76 --at 8000 --theme light", WIDE),
    "ascii.png": (f"{AT_1200} --ascii", SMALL),
    "selection.png": ("--at 565 --open why", WIDE),
    "budget.png": ("--at 565 --open why --view proof --step removal:8", WIDE),
    "scenario.png": ("--scenario even -n 601 --open seeds", WIDE),
    "by-hand.png": ("--explain '--seed 7 --step distances:3'", (100, 28)),
    "lanes.png": (f"{AT_1200} --preset all-five", WIDE),
    "seeds.png": ("--problem zdt3 --open seeds", WIDE),
    "demo.gif": ("--seed 3 --seconds 15", WIDE),
}
# Those that need a terminal: arguments, size, and keys to press, each after waiting for a text.
PRESSED = {
    "tour.png": ("tour --seed 1", WIDE, [("Tour 1/", "")]),
    "lesson.png": ("lesson paper --scene 15", (100, 30), [("Scene 15/", "2")]),
    "palette.png": (AT_1200, SMALL, [("no guarantee", "ctrl+p g a p"), ("worst gap", "")]),
    "thin.png": (
        "thin docs/example-front.csv --keep 20 --objectives mass,deflection --view",
        WIDE,
        [("The pool", "end")],
    ),
}


def record(name, arguments, size):
    command = ["record", HERE / name, *shlex.split(arguments), "--size", "{}x{}".format(*size)]
    subprocess.run([*COMMAND, *command], cwd=HERE.parent, check=True)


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
        picture(cells(terminal.screen)).save(HERE / name, optimize=True)


def phone():
    lesson = ["--lesson", "paper"]
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        hosting(folder, *lesson) as host,
    ):
        host.wait_for("Scene 1/")
        host.press("ctrl+p", *"scene would more", "enter")
        with Tab(browser, host.link, PHONE | {"device_scale_factor": 1.5}, host) as tab:
            tab.page.get_by_role("button", name="no smaller").tap()
            tab.wait_for("1 of 1 answered")
            tab.pause(1)
            tab.page.screenshot(path=HERE / "phone.png")


def figure():
    arguments = "run --problem zdt3 --seed 1 --generations 250 --every 250 --plot docs/figure.png"
    subprocess.run([*COMMAND, *arguments.split()], cwd=HERE.parent, check=True)


if __name__ == "__main__":
    figure()
    phone()
    for name, recipe in RECORDED.items():
        record(name, *recipe)
    for name, recipe in PRESSED.items():
        still(name, *recipe)
