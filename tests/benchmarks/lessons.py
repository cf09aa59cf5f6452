"""How soon a lesson's next scene is ready, and what a recording costs."""

import asyncio
import subprocess
import tempfile
import time
from pathlib import Path

from tests.benchmarks.app import spread
from tests.helpers.driving import Session
from tests.helpers.terminal import COMMAND
from tui.apps.simulator import LabApp
from tui.cli.lesson import with_lesson
from tui.lessons import shipped
from tui.options.app import LaunchOptions
from tui.playback.launch import Allowance
from tui.screens.seeds import SeedsScreen

RECORDINGS = ["", "--at 900 --view trail", "--problem zdt1", "--at 900 --size 200x60"]


async def scene_times(name):
    launch = with_lesson(LaunchOptions().launch(), name, False, Allowance())
    app = LabApp(launch)
    shown = []
    judged = []
    async with app.run_test(size=(120, 36)) as pilot:
        session = Session(pilot)
        await session.until(lambda: app.frame)
        for index in launch.lesson.starts:
            start = time.perf_counter()
            app.tour.go_to(index)
            await session.until(lambda: not app.director.is_busy)
            await pilot.pause(0)
            shown.append(time.perf_counter() - start)
            if isinstance(app.screen, SeedsScreen):
                await session.until(lambda: app.screen.summary.is_complete)
                judged.append(f"{time.perf_counter() - start:.1f}")
    print(f"{name}, a scene: {spread(shown)}; seconds to the verdicts: {' '.join(judged) or '-'}")


def recording_costs(options):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "a.gif")
        start = time.perf_counter()
        subprocess.run(
            [*COMMAND, "record", file, *options.split()], check=True, capture_output=True
        )
        seconds = time.perf_counter() - start
        print(
            f"ten seconds of {options or 'the default'}: {file.stat().st_size / 1e6:.1f} MB, "
            f"{seconds:.1f} s, {seconds / 10:.2f} times its length"
        )


def main():
    for name in shipped.TITLES:
        asyncio.run(scene_times(name))
    for options in RECORDINGS:
        recording_costs(options)
