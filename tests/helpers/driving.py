"""Running the app under Textual's pilot."""

import asyncio
import threading
from contextlib import asynccontextmanager, contextmanager
from dataclasses import replace

from textual import events
from textual.keys import key_to_character

import sim
from tests.helpers.lanes import lanes_of
from tests.helpers.waiting import Deadline
from tui.apps.simulator import LabApp
from tui.demo.ballot_box import BallotBox
from tui.demo.host_app import HostApp
from tui.demo.invitation import Invitation
from tui.options.app import LaunchOptions
from tui.playback.backend import _Instruction
from tui.playback.launch import Launch
from tui.playback.scene import Look
from tui.terminal.link import Link
from tui.widgets.pane import Pane

SETTINGS = sim.Settings(seed=1)
SIZES = [(80, 24), (120, 36)]


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


def _words_of(text):
    return " ".join(text.replace("│", " ").split())


class Session:
    def __init__(self, pilot):
        self.pilot = pilot
        self.app = pilot.app

    async def press(self, *keys):
        """Let each key take effect. The pilot judges that by CPU time, which fails under load."""
        for key in keys:
            await self.pilot.press(key)
            await self.taken_in()

    async def taken_in(self):
        await self.pilot.pause(0)
        deadline = Deadline()
        while self.app.input_queue.is_busy:
            deadline.check("the keys to be taken in")
            await asyncio.sleep(0.001)

    @property
    def text(self):
        return screen_text(self.app)

    async def until(self, wanted, seconds=None):
        """Wait for a text on the screen, or for a condition."""
        holds = wanted if callable(wanted) else lambda: self._shows(wanted)
        deadline = Deadline(seconds)
        while not holds():
            deadline.check(wanted, self.text)
            assert self.app.is_running, self.app.complaint
            await asyncio.sleep(0.01)

    def _shows(self, wanted):
        text = self.text
        return wanted in text or wanted in _words_of(text)

    async def at(self, generation, iterations=0):
        def arrived():
            frame = self.app.frame
            wanted = generation * frame.spec.population + iterations
            return frame.time == wanted and not frame.progress and not frame.playing

        await self.until(arrived)
        await self.pilot.pause()

    async def settled(self):
        """Wait until the screen shows the outcome of all that the backend has been sent."""
        backend = self.app.playback.backend
        for _ in range(2):
            await self.pilot.pause()
            obeyed = threading.Event()
            backend._commands.put(_Instruction(lambda _, done=obeyed: done.set(), is_urgent=True))
            await self.until(obeyed.is_set)
            await asyncio.sleep(0.01)
            await self.until(lambda: not (backend._owes_frame or backend._backlog))
            await self.until(lambda: not self.app.frame.progress)
        await self.pilot.pause()

    async def burst(self, *keys):
        """Send keys so that all arrive before the app has handled the first, as over SSH."""
        for key in keys:
            self.app.post_message(events.Key(key, key_to_character(key)))
        await self.pilot.pause()
        await self.taken_in()

    async def find(self, query):
        """Choose the palette's best match, without waiting for its list."""
        await self.burst("ctrl+p", *["space" if each == " " else each for each in query], "enter")

    @property
    def prose(self):
        """The screen's words, however they are wrapped."""
        return _words_of(self.text)

    async def click(self, text, shift=(0, 0)):
        """On the first place that shows this text."""
        await self.until(lambda: text in self.text)
        y, line = next((y, line) for y, line in enumerate(self.text.splitlines()) if text in line)
        await self.pilot.click(offset=(line.index(text) + shift[0], y + shift[1]))
        await self.taken_in()

    async def enter(self, name, text):
        """Give a field of the settings this text, and apply it."""
        settings = self.app.main.settings
        await self.press("c")
        await self.press(*["tab"] * [field.name for field in settings.fields].index(name))
        settings.set_text(name, text)
        await self.press("enter")


def _has_its_size(pane):
    width, height = pane.styles.width, pane.styles.height
    return width and (pane.grid.width, pane.grid.height) == (width.value, height.value)


def _is_laid_out(app):
    """The panes get their sizes only after the first frame has come."""
    if app.screen is not app.main:
        return True
    return all(_has_its_size(pane) for pane in app.main.board.query(Pane) if pane.display)


@asynccontextmanager
async def running(
    size=(120, 36), settings=SETTINGS, generation=0, paused=True, lanes=None, view=None, **launch
):
    launch = {"look": Look(view=view)} | launch
    lanes = lanes or lanes_of(settings)
    app = LabApp(Launch(lanes, time=generation * lanes[0].population, paused=paused, **launch))
    async with app.run_test(size=size, notifications=True) as pilot:
        session = Session(pilot)
        await session.until(lambda: app.frame and not app.frame.progress)
        await session.until(lambda: _is_laid_out(app))
        await pilot.pause()
        await session.until(lambda: not (app.frame.progress or app.director.is_busy))
        yield session


def host_app(launch, publish, box=None):
    return HostApp(launch, Link(), Invitation("ssh", None, []), publish, box or BallotBox())


@contextmanager
def backend_held(app):
    """Keep the backend from obeying anything that is sent meanwhile."""
    released = threading.Event()
    app.playback.backend._commands.put(_Instruction(lambda _: released.wait(60), is_urgent=False))
    try:
        yield
    finally:
        released.set()


def lanes_from(*specs, **options):
    """Return the lanes that these values of --lane and these other options give."""
    return LaunchOptions(lane=list(specs), **{"seed": 1} | options).launch().lanes


def run_at(variant, generation, settings=SETTINGS):
    run = sim.Run(replace(settings, variant=variant))
    run.advance(generation)
    return run


LOTZ = sim.Settings(problem="lotz", bits=33, population=12, seed=1)
