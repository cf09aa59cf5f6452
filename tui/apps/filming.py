"""Playing a scene without a terminal or a clock, so that it always gives the same pictures."""

import asyncio
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from textual.pilot import Pilot

from sim.errors import InputError
from sim.selection.walk import Moment, Stage
from tui.apps.simulator import LabApp
from tui.playback import commands
from tui.playback.launch import Launch
from tui.recording.capture import cells_of
from tui.recording.film import Film
from tui.recording.limits import DEFAULT_SECONDS, MAX_SECONDS, PICTURES_A_SECOND
from tui.screens.dialog import Chooser
from tui.screens.seeds import SeedsScreen
from tui.screens.selection.base import SelectionScreen
from tui.terminal.link import Link

# A step that comes with a text to read, and a removal of two rules side by side.
STEP_SECONDS = 2.5
REMOVAL_SECONDS = 0.6
MAX_READING_SECONDS = 60
# The last picture stays so much longer, before a GIF begins again.
PAUSE_SECONDS = 1.5
POLLING_SECONDS = 0.002


class Shot(NamedTuple):
    """What is to be filmed of a scene."""

    size: tuple[int, int]
    is_still: bool
    # Without them, the speed follows the run, as it does in the app.
    generations: int | None
    seconds: float | None


class FilmingApp(LabApp):
    def __init__(
        self, launch: Launch, link: Link, shot: Shot, report: Callable[..., object]
    ) -> None:
        """`report` is told what is going on, and which share of that is done."""
        super().__init__(replace(launch, paused=True, what_to_watch=""), link)
        self._shot = shot
        self._report = report
        self.film = Film()

    async def run_async(self, **_: Any) -> None:
        await super().run_async(headless=True, size=self._shot.size, auto_pilot=self._record)

    def show_compiling(self) -> None:
        self._report("compiling the engine for this machine, which happens only once")

    async def _record(self, pilot: Pilot[object]) -> None:
        try:
            await self._wait_for_scene()
            if self._shot.is_still or self.launch.opens == "seeds":
                await self._take(1)
            elif self.inspector.screen:
                await self._film_selection(self.inspector.screen)
            else:
                await self._film_lanes()
        except InputError as error:
            self.complaint = str(error)
        self.exit()

    async def _until(self, holds: Callable[[], object]) -> None:
        while not holds():
            if self.complaint or not self.is_running:
                raise InputError(self.complaint or "the recording was stopped")
            if self.frame and self.frame.progress:
                self._report(self.frame.progress.label.lower(), self.frame.progress.fraction)
            await asyncio.sleep(POLLING_SECONDS)

    async def _wait_for_scene(self) -> None:
        await self._until(lambda: self.frame and not self.director.is_busy)
        if isinstance(self.screen, Chooser):
            # It asks whether the many seeds are worth their time.
            await self.screen.dismiss("yes")
            await self._until(lambda: isinstance(self.screen, SeedsScreen))
        while isinstance(self.screen, SeedsScreen) and not self.screen.summary.is_complete:
            summary = self.screen.summary
            self._report("running the seeds", summary.finished / len(summary.plan))
            await asyncio.sleep(10 * POLLING_SECONDS)
        # The panes tell the backend their sizes only once they have been laid out.
        for _ in range(2):
            await self._painted()
            await self._arrived()

    async def _painted(self) -> None:
        is_done = asyncio.Event()
        self.screen.call_after_refresh(is_done.set)
        await self._until(is_done.is_set)

    async def _arrived(self) -> None:
        """Wait for a frame that shows all that the backend has been sent."""
        frames_by_then = []
        self.playback.ask(commands.AskArrival(), lambda _: frames_by_then.append(self.frame))
        await self._until(lambda: frames_by_then and self.frame is not frames_by_then[0])
        await self._until(lambda: self.frame and not self.frame.progress)

    async def _take(self, seconds: float) -> None:
        await self._painted()
        if self.complaint:
            raise InputError(self.complaint)
        self.film.add(cells_of(self.screen, self.link.ascii_only), seconds)

    async def _film_lanes(self) -> None:
        assert self.frame
        start = self.frame.time
        size = self.frame.spec.population
        seconds = self._shot.seconds or DEFAULT_SECONDS
        generations = self._shot.generations
        moves = max(round(seconds * PICTURES_A_SECOND), 1)
        speed = None
        if generations is not None:
            moves = min(moves, generations)
            speed = max(round(generations / seconds), 1)
        played = 0
        for number in range(moves + 1):
            self._report("recording", number / moves)
            self.playback.steer(commands.Pose(start + played * size, speed))
            await self._arrived()
            is_last = number == moves or (generations is None and self.frame.is_at_script_end)
            await self._take(seconds / moves + PAUSE_SECONDS * is_last)
            if is_last:
                return
            if generations is None:
                played += (self.frame.speed or 0) // PICTURES_A_SECOND
            else:
                played = generations * (number + 1) // moves

    async def _film_selection(self, screen: SelectionScreen) -> None:
        moments = screen.walk.moments
        first = screen.moment
        if self.launch.look.step is None and first.stage is Stage.REMOVAL:
            first = Moment(Stage.REMOVAL, 0, first.side)
        moments = moments[moments.index(first) :]
        each = REMOVAL_SECONDS if screen.place.is_paired else STEP_SECONDS
        seconds = self._shot.seconds or min(each * len(moments), MAX_READING_SECONDS)
        stride = math.ceil(len(moments) / (min(seconds, MAX_SECONDS) * PICTURES_A_SECOND / 2))
        moments = [*moments[:-1:stride], moments[-1]]
        for number, moment in enumerate(moments):
            self._report("recording", number / len(moments))
            if moment != screen.moment:
                screen.go_to(moment, None)
            await self._take(seconds / len(moments) + PAUSE_SECONDS * (moment == moments[-1]))
