"""One random walk: a launch, any inputs, and checks on the way."""

import asyncio
import io
import pickle
import random
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from sim.selection.by_hand import DRAWN_KEEPS, drawn_pool
from sim.tables.choice import Choice
from sim.tables.roles import Request
from sim.tables.source import read_source
from sim.tables.table import read_table
from tests.helpers.driving import Session, host_app, screen_text
from tests.helpers.lanes import run_of
from tests.soak.inputs import PERFORMERS, SIZES, draw_input, keys
from tests.soak.launches import RIGHTFUL_REFUSAL, draw_launch
from tests.soak.numbers import HeadlessRuns, check_numbers
from tui.apps.one_screen import SelectionApp
from tui.apps.simulator import LabApp
from tui.demo.follower_app import FollowerApp, SceneArrived
from tui.demo.limits import GUEST, HOST
from tui.lessons.reading import read_lesson
from tui.options.commands import command_of
from tui.playback.launch import Allowance
from tui.playback.scene import Look
from tui.screens.selection.of_points import NamedPoolScreen, ThinningScreen
from tui.terminal.link import Link

SECONDS_BETWEEN_INPUTS = 0.02
INPUTS_BETWEEN_CHECKS = 10


class Walk:
    """The seed fixes the launch and all draws. What they meet depends on the machine's pace.

    It needs the files of `write_users_files` in the working folder.
    """

    def __init__(self, seed, length):
        self.rng = random.Random(seed)
        self.length = length
        self.story = [f"walk {seed}"]
        self.headless = HeadlessRuns()

    async def take(self):
        options, launch = draw_launch(self.rng)
        self.story.append(repr(options))
        # Now and then, any work is worth a question before it is dropped.
        asking_seconds = self.rng.choice([60, 60, 60, 0])
        kinds = [self.alone, self.in_a_demo, self.thinning, self.by_hand, self.in_a_lesson]
        kind = self.rng.choices(kinds, [14, 3, 1, 2, 5])[0]
        try:
            with patch("tui.apps.lane_changes.ASKING_SECONDS", asking_seconds):
                await (self.alone if "script" in options else kind)(launch)
        except Exception as error:
            error.add_note("\n".join(self.story))
            raise

    async def alone(self, launch):
        async with self.running(LabApp(launch)) as pilot:
            for number in range(1, self.length + 1):
                await self.step(pilot)
                if number % INPUTS_BETWEEN_CHECKS == 0:
                    check_numbers(pilot.app, self.headless)

    async def in_a_lesson(self, launch):
        """Its scenes are those of other launches. Enter and Backspace come often."""
        scenes = [launch, *(draw_launch(self.rng)[1] for _ in range(3))]
        commands = [*map(command_of, scenes), f"nsga-lab explain --seed {len(scenes)} --ask"]
        self.story += commands
        question = "Which?\n- [x] a\n- [ ] b\n\n> So."
        texts = [self.rng.choice(["", "Look. " * 90, question]) for _ in commands]
        sections = map("## A\n```\n{}\n```\n{}\n".format, commands, texts)
        Path("walk.md").write_text("\n".join(sections), encoding="utf-8")
        lesson = read_lesson(Path("walk.md"), lambda _: None, Allowance())
        async with self.running(LabApp(replace(launch, lesson=lesson))) as pilot:
            for _ in range(self.length):
                await self.step(pilot)
                await keys(
                    pilot, *self.rng.choices(["enter", "backspace", "G"], k=self.rng.random() < 0.3)
                )

    async def in_a_demo(self, launch):
        """A host walks first. Then a guest gets those scenes, and presses a key now and then."""
        scenes = []
        host_launch = replace(launch, allowance=HOST, is_followed=True)
        async with self.running(host_app(host_launch, scenes.append)) as pilot:
            for _ in range(self.length // 2):
                await self.step(pilot)
        guest_launch = replace(launch, allowance=GUEST).waiting()
        async with self.running(FollowerApp(guest_launch, Link(), lambda _: None)) as pilot:
            for scene in scenes:
                pilot.app.post_message(SceneArrived(pickle.loads(scene)))
                await asyncio.sleep(SECONDS_BETWEEN_INPUTS)
                if self.rng.random() < 0.3:
                    await self.step(pilot)
                    await keys(pilot, *self.rng.choice(["", "f"]))

    async def thinning(self, launch):
        """Walk through `thin --view` on the first lane's solutions."""
        run = run_of(launch.lanes[0])
        run.advance(5)
        points = run.objectives[np.isfinite(run.objectives).all(axis=1)]
        text = "\n".join(" ".join(map(repr, point)) for point in points.tolist())
        source = read_source(io.BytesIO(text.encode()), "[/]front", None, None)
        choice = Choice(
            read_table(source, Request([], ["none"], False, "point", [])), 1, None, False
        )
        rules = ("current", self.rng.choice(["classic", "spea2"]))
        await self.in_one_screen(lambda: ThinningScreen(choice, rules, 5, Link()))

    async def by_hand(self, _):
        pool = drawn_pool(self.rng.randrange(1000), self.rng.choice(DRAWN_KEEPS))
        look = Look(ask=self.rng.random() < 0.7)
        await self.in_one_screen(lambda: NamedPoolScreen(pool, look, Link()))

    async def in_one_screen(self, make_screen):
        app = SelectionApp(make_screen, Link())
        async with app.run_test(size=self.rng.choice(SIZES)) as pilot:
            for _ in range(self.length // 2):
                await self.step(pilot)

    @asynccontextmanager
    async def running(self, app):
        size = self.rng.choice(SIZES)
        self.story.append(f"{type(app).__name__} at {size}")
        async with app.run_test(size=size, notifications=True) as pilot:
            # Some people do not wait for the first frame.
            if self.rng.random() < 0.8:
                await Session(pilot).until(lambda: app.frame)
            yield pilot
            await self.check_that_it_answers(Session(pilot))

    async def step(self, pilot):
        name, *arguments = draw_input(self.rng, pilot.app)
        self.story.append(f"{type(pilot.app.screen).__name__}: {name} {arguments}")
        await PERFORMERS[name](pilot, *arguments)
        await asyncio.sleep(SECONDS_BETWEEN_INPUTS)
        await Session(pilot).taken_in()
        complaint = pilot.app.complaint
        assert complaint is None or RIGHTFUL_REFUSAL.search(complaint), complaint
        assert pilot.app.is_running
        assert "\x1b" not in screen_text(pilot.app)

    async def check_that_it_answers(self, session):
        """From anywhere, Esc leads back to the lanes, and there the keys still work."""
        app = session.app
        self.story.append("back to the lanes")
        await session.until(lambda: app.frame)
        for _ in range(12):
            await session.press("escape")
            if app.screen is app.main and not (app.focused or app.tour.state or app.frame.progress):
                break
        await session.press("right", "r")
        await session.at(0)
        await session.until(lambda: app.frame.lineup == app.lanes)
        check_numbers(app, self.headless)
