"""`nsga-lab lesson`: go through the scenes of a Markdown file."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from sim.checks import whole_number
from sim.errors import InputError
from sim.reports.wording import listed
from tui.cli.output import quiet_on_closed_pipe, remark
from tui.cli.play import open_app
from tui.lessons import shipped
from tui.options.app import LaunchOptions
from tui.options.declaring import Ascii, Fps, Theme
from tui.playback.launch import Allowance, Launch
from tui.playback.scene import Scene
from tui.terminal.streams import output

Trust = Annotated[bool, typer.Option("--trust", help="Run the lesson's code without asking.")]


def _ask_for_trust(risks: list[str]) -> None:
    if not sys.stdin.isatty():
        raise InputError(f"this lesson {listed(risks)}; if you trust it, give --trust")
    remark("This lesson does more than show scenes. Its code can do all that you can. It")
    for risk in risks:
        remark(f"  {risk}")
    remark("Do you trust it? [y/N]")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise InputError("the lesson was not opened, and none of its code has run")


def with_lesson(launch: Launch, name: str, is_trusted: bool, allowance: Allowance) -> Launch:
    """Return the launch with this lesson, on the first lanes that it has."""
    from tui.lessons.reading import read_lesson

    path = Path(name)
    if name in shipped.TITLES and not path.is_file():
        path = shipped.path_of(name)
    lesson = read_lesson(path, (lambda _: None) if is_trusted else _ask_for_trust, allowance)
    lanes = next(iter(lesson.lineups), launch.lanes)
    return replace(launch, **vars(Scene(lanes, paused=True)), lesson=lesson, what_to_watch="")


def lesson(
    file: Annotated[
        str, typer.Argument(metavar="FILE.md", help=f"Or one of ours: {', '.join(shipped.TITLES)}.")
    ],
    scene: Annotated[int, typer.Option(metavar="K", help="Begin with this scene.")] = 1,
    check: Annotated[bool, typer.Option("--check", help="Check it, and list its scenes.")] = False,
    trust: Trust = False,
    ascii: Ascii = False,
    theme: Theme = None,
    fps: Fps = None,
) -> int:
    """Give a lesson: scenes, captions and questions from a Markdown file."""
    launch = with_lesson(LaunchOptions(fps=fps).launch(), file, trust, Allowance())
    assert launch.lesson
    starts = launch.lesson.starts
    first_stop = starts[whole_number(scene, "--scene", 1, len(starts)) - 1]
    if check:
        with quiet_on_closed_pipe():
            for number, index in enumerate(starts, start=1):
                print(number, launch.lesson.stops[index].title, file=output())
        return 0
    return open_app(replace(launch, first_stop=first_stop), ascii, theme)
