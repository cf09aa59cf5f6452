"""Writing a lesson, reading it, and giving it in the app."""

import shlex
from contextlib import asynccontextmanager
from pathlib import Path

from tests.helpers.driving import Session
from tui.lessons.reading import read_lesson
from tui.options.app import LaunchOptions
from tui.options.commands import command_of, options_in
from tui.playback.launch import Allowance, Launch
from tui.screens.seeds import SeedsScreen

PLAIN_LESSON = """\
# Gaps

## Bicycles
```
nsga-lab explain bicycles.csv --keep 4
```
Four *may* stay, naïvely.

## A run
```
nsga-lab --seed 3 --at 900 --paused
```
Who tears gaps?

- [x] Classic
- [ ] `current`

> It measures once.
"""


def never(risks):
    raise AssertionError(f"it asked about {risks}")


def read(text, name="l.md", confirm=never):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_lesson(Path(name), confirm, Allowance())


def words_of(text):
    return "".join(words for words, _ in text)


def outline(lesson):
    return [
        (
            stop.title,
            stop.scene and command_of(stop.scene),
            words_of(stop.text),
            stop.quiz and ([*map(words_of, stop.quiz.choices)], sorted(stop.quiz.right)),
            stop.quiz and words_of(stop.quiz.explanation),
        )
        for stop in lesson.stops
    ]


def scene_with(command, caption=""):
    return f"# T\n\n## One\n```\n{command}\n```\n{caption}\n"


DEFAULT_LAUNCH = LaunchOptions(seed=1, paused=True).launch()


async def ready(session):
    app = session.app
    await session.until(lambda: app.frame and not app.director.is_busy)
    await session.until(
        lambda: not isinstance(app.screen, SeedsScreen) or app.screen.summary.is_complete
    )
    await session.settled()


@asynccontextmanager
async def opened(app, size=(80, 24)):
    async with app.run_test(size=size, notifications=True) as pilot:
        session = Session(pilot)
        await ready(session)
        yield session


def launch_of(command):
    scene = options_in(shlex.split(command)[1:]).scene()
    return Launch(**vars(scene) | {"lanes": scene.lanes or DEFAULT_LAUNCH.lanes})
