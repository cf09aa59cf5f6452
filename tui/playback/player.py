"""Playback of a comparison. It lives in the backend's thread."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from time import monotonic

import numpy as np

from sim.comparison.comparison import Bookmark, Comparison
from sim.comparison.evidence import losers
from sim.comparison.history import CHECKPOINT_BUDGET, HIGH
from sim.comparison.lineup import Lineup, shared_bound
from sim.comparison.traces import latest_turnover
from sim.engine.records.record import MOST_BYTES
from sim.engine.snapshot import Turnover
from sim.engine.warming import warm_up
from sim.settings import MAX_GENERATIONS, Settings
from sim.user_code import CodeError
from sim.user_code.worker import Watch
from tui.playback import commands
from tui.playback.answers import answer
from tui.playback.frames import Frame, LaneFrame, Progress
from tui.playback.launch import Launch, usual_measure
from tui.playback.pace import SPEEDS, WATCHING_SPEED, suitable_speed
from tui.playback.timeline import Timeline
from tui.text.lanes import lane_colours, lane_titles

COLUMNS_A_SECOND = 10
WIDEST_COLUMN = 1000
SCRUB_GENERATIONS = 10
PATIENT_SECONDS = 1.5
LONGEST_BACKLOG_SECONDS = 3
MOST_COLUMNS = 300


class Player:
    def __init__(
        self,
        launch: Launch,
        reply: Callable[[commands.Question, object], object],
        watch: Watch,
        complain: Callable[[str, Lineup], object],
    ) -> None:
        """`complain` gets a fault of a user's code, and the lanes that are still there."""
        self._complain = complain
        self._record_bytes = launch.allowance.record_bytes or MOST_BYTES
        self._watch = watch
        self._is_followed = launch.is_followed
        self._measure = usual_measure(launch.lanes)
        self._reply = reply
        allowance = launch.allowance
        self._checkpoint_budget = allowance.checkpoint_bytes or CHECKPOINT_BUDGET
        self._speeds = SPEEDS[: SPEEDS.index(allowance.top_speed) + 1]
        self._timeline = Timeline()
        self._trail_depth = 0
        self.playing = self._shows_measures = False
        self._speed: int | None = WATCHING_SPEED
        self._speed_is_chosen = False
        self._jobs: deque[tuple[str, Iterator[float]]] = deque()
        # By lane and time.
        self._turnovers: dict[tuple[int, int], Turnover | None] = {}
        self._fraction = 0.0
        self._destination: int | None = None
        self._generations_due = 0.0
        self._last_tick = self._moved_at = monotonic()
        self._set_aside: Comparison | None = None
        self._open(launch.lanes, launch.time, None)
        self._set_playing(not launch.paused)

    @property
    def has_job(self) -> bool:
        return bool(self._jobs)

    @property
    def is_behind(self) -> bool:
        return self.playing and (self._speed is None or self._generations_due >= 1)

    @property
    def _heading_for(self) -> int:
        """The time that counts for a relative move, so that quick key presses add up."""
        return self._comparison.time if self._destination is None else self._destination

    @contextmanager
    def _surviving_faults(self) -> Iterator[None]:
        try:
            yield
        except CodeError as fault:
            self._cancel()
            self._set_playing(False)
            self._complain(str(fault), self._comparison.lineup)

    def obey(self, command: commands.Command) -> None:
        looks_only = isinstance(command, commands.Follow | commands.Fit | commands.AskGenome)
        if (
            self._comparison.is_borrowed
            and not looks_only
            and command != commands.SetPlaying(False)
        ):
            self._go_to(self._comparison.time)
        match command:
            case commands.Load(lanes, keep_moment):
                with self._surviving_faults():
                    self._load(lanes, keep_moment)
            case commands.SetAside(is_kept):
                self._set_aside = self._comparison if is_kept else None
            case commands.TogglePlay():
                self._set_playing(not self.playing)
            case commands.SetPlaying(playing):
                self._set_playing(playing)
            case commands.ChangeSpeed(notches):
                notch = self._speeds.index(self._speed) + notches
                self._speed_is_chosen = True
                self._set_speed(self._speeds[min(max(notch, 0), len(self._speeds) - 1)])
            case commands.GoTo(time):
                self._go_to(time)
            case commands.PauseAt(time, lane) if lane < len(self._comparison.lanes):
                self._pause_at(self._comparison.lanes[lane].shared_time(time))
            case commands.Step(generations):
                self._timeline.stride = 1
                self._step(generations)
            case commands.Scrub(direction):
                self._step(direction * max(self._timeline.stride, SCRUB_GENERATIONS))
            case commands.Iterate(offspring):
                self._timeline.stride = 1
                self._pause_at(self._heading_for + offspring)
                self._add_to_move(self._find_turnovers())
            case commands.GoToSettled():
                self._go_to_settled()
            case commands.GoToWorst(lane, generations) if lane < len(self._comparison.lanes):
                self._go_to_worst(lane, generations)
            case commands.Follow(bookmark, stride):
                self._follow(bookmark, stride)
            case commands.Fit(columns, trail_depth, shows_measures):
                self._shows_measures = shows_measures
                self._fit(columns, trail_depth)
            case commands.Track(measure) if measure in (
                None,
                *self._comparison.settings.landscape.measures,
            ):
                self._measure = measure
                self._comparison.track(measure)
                self._jobs.append(("Replaying", self._replay_the_present()))
            case commands.Cancel():
                self._cancel()
            case commands.Question():
                self._jobs.append((command.label, self._answer(command)))

    def tick(self) -> None:
        """Let wall-clock time pass. A machine that cannot keep up builds little backlog."""
        now = monotonic()
        if self.playing and self._speed and not self._jobs:
            due = self._generations_due + self._speed * (now - self._last_tick)
            self._generations_due = min(due, self._speed * LONGEST_BACKLOG_SECONDS)
        self._last_tick = now

    def work(self) -> None:
        """Do a few milliseconds of the first job, or else of play."""
        with self._surviving_faults():
            self._work_on_job() if self._jobs else self._play()

    def _work_on_job(self) -> None:
        fraction = next(self._jobs[0][1], None)
        self._fraction = fraction or 0.0
        if fraction is None:
            self._jobs.popleft()
            self._destination = None

    def _play(self) -> None:
        due = int(self._generations_due) if self._speed else MAX_GENERATIONS
        comparison = self._comparison
        before = self._comparison.generation
        end = comparison.next_end
        comparison.advance_slice(min((before + due) * comparison.settings.population, end))
        self._generations_due -= comparison.generation - before
        self._moved_at = monotonic() if comparison.generation > before else self._moved_at
        self.playing = comparison.time < end

    def frame(self) -> Frame:
        comparison = self._comparison
        measures = [lane.measures(not self._shows_measures) for lane in comparison.lanes]
        if not self._speed_is_chosen and (speed := suitable_speed(measures)) != self._speed:
            self._set_speed(speed)
        columns, series = self._timeline.show(comparison)
        titles = lane_titles(comparison.lineup)
        colours = lane_colours(comparison.lineup)
        lanes = tuple(
            LaneFrame(
                titles[index],
                colours[index],
                measures[index],
                lane.run.population(),
                lane.run.coverage(),
                lane.recent_trail(),
                series[index],
                has_worst_gap=lane.worst_gap is not None,
                bound=None if measures[index].is_spreading else shared_bound(comparison.lineup),
                pace=lane.record.feed.seconds / lane.record.feed.evaluations if lane.record else 0,
                turnover=self._turnovers.get((index, comparison.time)),
            )
            for index, lane in enumerate(comparison.lanes)
        )
        progress = Progress(self._jobs[0][0], self._fraction) if self._jobs else None
        spans = comparison.settings.landscape.spans(
            np.concatenate([lane.population.points for lane in lanes])
        )
        is_waiting = self.is_behind and monotonic() > self._moved_at + PATIENT_SECONDS
        explored = comparison.explored if is_waiting and comparison.waits_for_records else None
        moment = comparison.time, lanes, columns, self.playing, self._speed, progress
        wants_bookmark = self._is_followed and progress is None
        bookmark = comparison.bookmark(MOST_COLUMNS * columns.stride) if wants_bookmark else None
        behind = losers(comparison.lanes, measures)
        return Frame(
            *moment, spans, self._measure, explored, bookmark, behind, self._seconds_by_lane()
        )

    def users_comparison(self) -> Comparison | None:
        """Return the one in which a user's code has run, if there is one."""
        for comparison in (self._set_aside, self._comparison):
            if comparison and any(lane.has_users_code for lane in comparison.lineup):
                return comparison
        return None

    def _seconds_by_lane(self) -> dict[Settings, float]:
        comparisons = filter(None, (self._comparison, self._set_aside))
        lanes = (lane for comparison in comparisons for lane in comparison.lanes)
        return {lane.settings: lane.record.feed.seconds for lane in lanes if lane.record}

    def _open(self, lanes: Lineup, time: int, earlier: Comparison | None) -> None:
        if self._set_aside and self._set_aside.lineup == lanes:
            self._comparison = self._set_aside
        else:
            self._comparison = Comparison(
                lanes, self._checkpoint_budget, earlier, self._watch, self._record_bytes
            )
        if earlier and earlier.settings.problem != lanes[0].problem:
            self._measure = usual_measure(lanes)
        self._comparison.track(self._measure)
        self._comparison.keep_trail(self._trail_depth)
        self._go_to(time)

    def _load(self, lanes: Lineup, keep_moment: bool) -> None:
        if lanes != self._comparison.lineup:
            warm_up(lanes)
            size = lanes[0].population
            evaluations = self._comparison.settings.population
            evaluations += self._heading_for
            self._open(lanes, evaluations - size if keep_moment else 0, self._comparison)

    def _follow(self, bookmark: Bookmark, stride: int) -> None:
        self._set_playing(False)
        self._cancel()
        self._timeline.stride = stride
        self._measure = bookmark.measure
        self._comparison.adopt(bookmark)
        if not self._comparison.is_borrowed:
            self._go_to(bookmark.time)
            if bookmark.time % self._comparison.settings.population:
                self._add_to_move(self._find_turnovers())

    def _set_playing(self, playing: bool) -> None:
        self.playing = playing
        self._generations_due = 0.0
        self._last_tick = monotonic()
        if playing:
            per_column = (self._speed or COLUMNS_A_SECOND * WIDEST_COLUMN) // COLUMNS_A_SECOND
            self._timeline.stride = max(per_column, 1)

    def _set_speed(self, speed: int | None) -> None:
        self._speed = speed
        self._set_playing(self.playing)

    def _fit(self, columns: int, trail_depth: int) -> None:
        self._timeline.width = max(columns, 1)
        if trail_depth > self._trail_depth and not self._comparison.is_borrowed:
            self._jobs.append(("Replaying", self._replay_the_present()))
        self._trail_depth = trail_depth
        self._comparison.keep_trail(trail_depth)

    def _replay_the_present(self) -> Iterator[float]:
        self._destination = self._comparison.time
        yield from self._comparison.seek(self._destination)

    def _go_to(self, time: int) -> None:
        self._cancel()
        self._destination = min(max(time, 0), self._comparison.last_time)
        self._jobs.append(("Seeking", self._comparison.seek(self._destination)))

    def _add_to_move(self, work: Iterator[float]) -> None:
        label, move = self._jobs.pop()
        self._jobs.append((label, chain(move, work)))

    def _find_turnovers(self) -> Iterator[float]:
        for index in range(len(self._comparison.lanes)):
            turnover = yield from latest_turnover(self._comparison, index)
            self._turnovers[index, self._comparison.time] = turnover

    def _pause_at(self, time: int) -> None:
        self._set_playing(False)
        self._go_to(time)

    def _step(self, generations: int) -> None:
        size = self._comparison.settings.population
        origin = self._heading_for // size if generations > 0 else -(-self._heading_for // size)
        self._pause_at((origin + generations) * size)

    def _go_to_settled(self) -> None:
        self._cancel()
        if self._comparison.extremes_time is not None:
            self._set_playing(False)
        self._jobs.append(("Letting the lanes settle", self._comparison.seek_settled()))

    def _go_to_worst(self, index: int, generations: range | None) -> None:
        lane = self._comparison.lanes[index]
        size = self._comparison.settings.population
        if generations is None:
            if lane.worst_gap:
                self._pause_at(lane.worst_gap[1])
            return
        last = min(lane.generation_at(generations[-1] * size), lane.history.last)
        first = min(lane.generation_at(generations[0] * size), last)
        if first >= lane.history.first:
            worst = first + int(lane.history.read(first, last)[:, HIGH].argmax())
            self._pause_at(lane.shared_time(worst * lane.settings.population))

    def _answer(self, question: commands.Question) -> Iterator[float]:
        self._reply(question, (yield from answer(question, self._comparison)))

    def _cancel(self) -> None:
        self._jobs.clear()
        self._turnovers.clear()
        self._destination = None
        self._fraction = 0.0
