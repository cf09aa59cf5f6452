"""Playback of a comparison. It lives in the backend's thread."""

from collections import deque
from collections.abc import Callable, Iterator
from time import monotonic

from sim.engine.comparison import Comparison
from sim.engine.history import CHECKPOINT_BUDGET
from sim.settings import MAX_GENERATIONS, Settings
from tui.playback import commands
from tui.playback.answers import answer
from tui.playback.frames import Frame, LaneFrame, Progress
from tui.playback.launch import Launch
from tui.playback.timeline import Timeline

SPEEDS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, None)
# Both extremes of the default preset appear within about six seconds.
DEFAULT_SPEED = 100
COLUMNS_A_SECOND = 10
WIDEST_COLUMN = 1000


class Player:
    def __init__(
        self, launch: Launch, reply: Callable[[commands.Question, object], object]
    ) -> None:
        self._reply = reply
        allowance = launch.allowance
        self._checkpoint_budget = allowance.checkpoint_bytes or CHECKPOINT_BUDGET
        self._speeds = SPEEDS[: SPEEDS.index(allowance.top_speed) + 1]
        self.timeline = Timeline()
        self.playing = False
        self.speed: int | None = DEFAULT_SPEED
        self._jobs: deque[tuple[str, Iterator[float]]] = deque()
        self._fraction = 0.0
        self._destination: int | None = None
        self._generations_due = 0.0
        self._last_tick = monotonic()
        self.comparison = Comparison(launch.settings, launch.variants, self._checkpoint_budget)
        if launch.time:
            self.go_to(launch.time)
        self.set_playing(not launch.paused)

    @property
    def has_job(self) -> bool:
        return bool(self._jobs)

    @property
    def is_behind(self) -> bool:
        return self.playing and (self.speed is None or self._generations_due >= 1)

    @property
    def heading_for(self) -> int:
        """The time that counts for a relative move, so that quick key presses add up."""
        return self.comparison.time if self._destination is None else self._destination

    def obey(self, command: commands.Command) -> None:
        match command:
            case commands.Load(settings, variants):
                self.load(settings, variants)
            case commands.TogglePlay():
                self.set_playing(not self.playing)
            case commands.SetPlaying(playing):
                self.set_playing(playing)
            case commands.ChangeSpeed(notches):
                self.change_speed(notches)
            case commands.GoTo(time):
                self.go_to(time)
            case commands.PauseAt(time):
                self.pause_at(time)
            case commands.Step(generations):
                self.step(generations)
            case commands.Iterate(offspring):
                self.timeline.stride = 1
                self.pause_at(self.heading_for + offspring)
            case commands.Scrub(direction):
                self.step(direction * max(self.timeline.stride, 10))
            case commands.GoToExtremes():
                self.go_to_extremes()
            case commands.Follow(time, stride):
                self.set_playing(False)
                self.timeline.stride = stride
                if self.heading_for != time:
                    self.go_to(time)
            case commands.Fit(columns):
                self.timeline.columns = max(columns, 1)
            case commands.Cancel():
                self.cancel()
            case commands.AskSelection(variant, later) if later and variant in self.comparison.runs:
                step = self.comparison.runs[variant].settings.offspring
                self.go_to(max(max(self.heading_for // step, 1) + later, 1) * step)
        if isinstance(command, commands.Question):
            self._jobs.append((command.label, self._answer(command)))

    def _answer(self, question: commands.Question) -> Iterator[float]:
        self._reply(question, (yield from answer(question, self.comparison)))

    def load(self, settings: Settings, variants: tuple[str, ...]) -> None:
        time = self.heading_for if settings == self.comparison.settings else 0
        if (settings, variants) != (self.comparison.settings, tuple(self.comparison.runs)):
            self.comparison = Comparison(settings, variants, self._checkpoint_budget)
            self.go_to(time)

    def set_playing(self, playing: bool) -> None:
        self.playing, self._generations_due, self._last_tick = playing, 0.0, monotonic()
        if playing:
            per_column = (self.speed or COLUMNS_A_SECOND * WIDEST_COLUMN) // COLUMNS_A_SECOND
            self.timeline.stride = max(per_column, 1)

    def change_speed(self, notches: int) -> None:
        notch = self._speeds.index(self.speed) + notches
        self.speed = self._speeds[min(max(notch, 0), len(self._speeds) - 1)]
        self.set_playing(self.playing)

    def go_to(self, time: int) -> None:
        self.cancel()
        self._destination = min(max(time, 0), MAX_GENERATIONS * self.comparison.settings.population)
        self._jobs.append(("Seeking", self.comparison.seek(self._destination)))

    def pause_at(self, time: int) -> None:
        self.set_playing(False)
        self.go_to(time)

    def step(self, generations: int) -> None:
        size = self.comparison.settings.population
        origin = self.heading_for // size if generations > 0 else -(-self.heading_for // size)
        if abs(generations) == 1:
            self.timeline.stride = 1
        self.pause_at((origin + generations) * size)

    def go_to_extremes(self) -> None:
        self.cancel()
        if len(self.comparison.extremes_found_at) == len(self.comparison.runs):
            self.set_playing(False)
        self._jobs.append(("Reaching for both extremes", self.comparison.seek_extremes()))

    def cancel(self) -> None:
        self._jobs.clear()
        self._destination, self._fraction = None, 0.0

    def tick(self) -> None:
        """Let wall-clock time pass. A machine that cannot keep up builds no backlog."""
        now = monotonic()
        if self.playing and self.speed and not self._jobs:
            due = self._generations_due + self.speed * (now - self._last_tick)
            self._generations_due = min(due, self.speed + 1)
        self._last_tick = now

    def work(self) -> bool:
        """Do a few milliseconds of what is due. False if nothing was."""
        if self._jobs:
            fraction = next(self._jobs[0][1], None)
            self._fraction = fraction or 0.0
            if fraction is None:
                self._jobs.popleft()
                self._destination = None
            return True
        if not self.is_behind:
            return False
        due = int(self._generations_due) if self.speed else MAX_GENERATIONS
        comparison, before = self.comparison, self.comparison.generation
        comparison.advance_slice((before + due) * comparison.settings.population)
        self._generations_due -= comparison.generation - before
        return True

    def frame(self) -> Frame:
        comparison = self.comparison
        all_series = self.timeline.series(comparison.history, comparison.generation)
        lanes = {}
        for (variant, run), series in zip(comparison.runs.items(), all_series, strict=True):
            found_at = comparison.extremes_found_at.get(variant)
            _, worst_time = comparison.worst_gaps.get(variant, (None, None))
            lanes[variant] = LaneFrame(
                run.measures(), run.population(), series, found_at, worst_time
            )
        progress = Progress(self._jobs[0][0], self._fraction) if self._jobs else None
        return Frame(
            comparison.settings, comparison.time, lanes, self.playing, self.speed, progress
        )
