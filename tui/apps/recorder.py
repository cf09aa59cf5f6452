"""Recording the latest stretch for `x`. `nsga-lab record` does it, in a process of its own."""

import os
import subprocess
import sys
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from textual.geometry import Size

from sim.errors import InputError
from sim.platforms import shell_command, split_words, without_terminal
from sim.reports.wording import count_of
from tui.options.commands import command_of
from tui.playback.scene import Scene
from tui.recording.limits import MAX_HEIGHT, MAX_WIDTH
from tui.screens.base import MIN_HEIGHT, MIN_WIDTH

# They take ten seconds at the speed for watching.
GENERATIONS = 100


class Recording(NamedTuple):
    # For the menu.
    title: str
    # The arguments of `record`.
    words: list[str]

    def make(self, stem: str, size: Size, theme: str, is_ascii: bool) -> Path:
        """Wait for it, and return its file. It goes on if the app is quit meanwhile."""
        names = (f"{stem}.gif" if number == 1 else f"{stem}-{number}.gif" for number in count(1))
        name = next(name for name in names if not os.path.lexists(name))
        width = min(max(size.width, MIN_WIDTH), MAX_WIDTH)
        height = min(max(size.height, MIN_HEIGHT), MAX_HEIGHT)
        words = [name, *self.words, f"--size={width}x{height}", f"--theme={theme}"]
        if is_ascii:
            words.append("--ascii")
        result = subprocess.run(
            [sys.executable, "-P", "-m", "tui.cli", "record", *words],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            **without_terminal(),
        )
        if result.returncode:
            _, _, last = (result.stderr.strip() or "it was stopped").rpartition("\n")
            raise InputError(last.removeprefix("nsga-lab: "))
        return Path(name)


def latest_stretch(scene: Scene) -> Recording | None:
    """Return the recording of what has led to the scene, if anything moves in it."""
    if scene.opens == "seeds":
        return None
    options = []
    if scene.is_selection:
        what = "this selection"
        step = None if scene.pool else "removal:0"
        scene = replace(scene, look=replace(scene.look, step=step, answered=False))
        if scene.pool and scene.look.side != "both":
            scene = replace(scene, look=replace(scene.look, side=None))
    else:
        size = scene.lanes[0].population
        generations = min(scene.time // size, GENERATIONS)
        if generations == 0:
            return None
        what = f"the latest {count_of(generations, 'generation')}"
        scene = replace(scene, time=scene.time - generations * size)
        options = [f"--generations={generations}", f"--seconds={max(generations / 10, 1):g}"]
    _, *words = split_words(command_of(scene))
    if scene.pool:
        words = [f"--explain={shell_command(words[1:])}"]
    again = ", run again" if any(lane.has_users_code for lane in scene.lanes) else ""
    return Recording(f"A recording of {what}{again} (GIF)", words + options)
