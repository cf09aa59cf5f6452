"""Playback of a comparison. It lives in the backend's thread."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from time import monotonic
from typing import NamedTuple

import numpy as np

from sim.comparison.comparison import Bookmark, Comparison
from sim.comparison.history import CHECKPOINT_BUDGET, HIGH
from sim.comparison.lineup import Lineup
from sim.comparison.traces import latest_turnover
from sim.engine.opening import MAX_RECORD_BYTES
from sim.engine.snapshot import Measures, Turnover
from sim.engine.warming import warm_up
from sim.limits import MAX_GENERATIONS
from sim.reports.names import lane_colours, lane_traits
from sim.spec import RunSpec
from sim.user_code.errors import CodeError
from sim.user_code.worker import Watch
from tui.playback import commands
from tui.playback.answers import answer
from tui.playback.frames import Frame, LaneFrame, Progress, Series
from tui.playback.launch import Launch
from tui.playback.pace import SPEEDS, WATCHING_SPEED, suitable_speed
from tui.playback.timeline import Timeline

COLUMNS_A_SECOND = 10
WIDEST_COLUMN = 1000
SCRUB_GENERATIONS = 10
STUCK_SECONDS = 1.5
LONGEST_BACKLOG_SECONDS = 3
MAX_COLUMNS = 300
_ONLY_LOOKING = (commands.Follow, commands.Fit, commands.AskIndividual, commands.AskEffort)


class _Task(NamedTuple):
    """A move or an answer. Each of its steps takes a moment, and yields the progress."""

    label: str
    steps: Iterator[float]
    is_for_saving: bool = False


class Player:
    def __init__(
        self, launch: Launch, watch: Watch, on_user_error: Callable[[str, Lineup], object]
    ) -> None:
        """`on_user_error` gets a fault of a user's code, and the lanes that are still there."""
        allowance = launch.allowance
        self._watch = watch
        self._on_user_error = on_user_error
        self._max_record_bytes = allowance.record_bytes or MAX_RECORD_BYTES
        self._checkpoint_budget = allowance.checkpoint_bytes or CHECKPOINT_BUDGET
        self._is_followed = launch.is_followed

        # What the screen wants to see.
        self._tracked = launch.lanes[0].assessment.deciding_indicator
        self._timeline = Timeline()
        self._trail_depth = 0
        self._shows_measures = False

        self.playing = False
        self._speeds = SPEEDS[: SPEEDS.index(allowance.top_speed) + 1]
        self._speed: int | None = WATCHING_SPEED
        self._speed_is_chosen = False
        self._is_posing = False
        self._generations_due = 0.0
        self._last_tick = monotonic()
        self._moved_at = monotonic()

        self._tasks: deque[_Task] = deque()
        self._fraction_done = 0.0
        self._destination: int | None = None
        # By lane and time.
        self._turnovers: dict[tuple[int, int], Turnover | None] = {}

        self._set_aside: Comparison | None = None
        self._show(self._new_comparison(launch.lanes, None), launch.time)
        self._set_playing(not launch.paused)

    @property
    def has_task(self) -> bool:
        return bool(self._tasks)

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
            self._on_user_error(str(fault), self._comparison.lineup)

    def ask(
        self,
        question: commands.Question[commands.Answer],
        reply: Callable[[commands.Answer], object],
    ) -> None:
        def steps(comparison: Comparison) -> Iterator[float]:
            found = yield from answer(question, comparison, self._watch)
            if found is not None:
                reply(found)

        self._return_if_borrowed(question)
        task = _Task(question.label, steps(self._comparison), question.is_for_saving)
        if question.is_answered_at_once:
            self._finish(task)
        else:
            self._tasks.append(task)

    def _finish(self, task: _Task) -> None:
        with self._surviving_faults():
            list(task.steps)

    def _return_if_borrowed(self, command: commands.Command) -> None:
        """A follower who does more than look has to get to this moment by its own runs."""
        only_looks = isinstance(command, _ONLY_LOOKING)
        if self._comparison.is_borrowed and not (
            only_looks or command == commands.SetPlaying(False)
        ):
            self._go_to(self._comparison.time)

    def obey(self, command: commands.Command) -> None:
        self._return_if_borrowed(command)
        match command:
            case commands.Open(lanes, time=time, playing=playing):
                with self._surviving_faults():
                    self._open_afresh(lanes, time, playing)
            case commands.Pose(time, speed):
                self._pose(time, speed)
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
            case commands.Track(indicator):
                self._track(indicator)
            case commands.Cancel():
                self._cancel()

    def tick(self) -> None:
        """Let wall-clock time pass. A machine that cannot keep up builds little backlog."""
        now = monotonic()
        if self.playing and self._speed and not (self._tasks or self._is_posing):
            due = self._generations_due + self._speed * (now - self._last_tick)
            self._generations_due = min(due, self._speed * LONGEST_BACKLOG_SECONDS)
        self._last_tick = now

    def work(self) -> None:
        """Do a few milliseconds of the first task, or else of play."""
        with self._surviving_faults():
            if self._tasks:
                self._work_on_task()
            else:
                self._play()

    def _work_on_task(self) -> None:
        fraction = next(self._tasks[0].steps, None)
        self._fraction_done = fraction or 0.0
        if fraction is None:
            self._tasks.popleft()
            self._destination = None

    def _play(self) -> None:
        due = int(self._generations_due) if self._speed else MAX_GENERATIONS
        comparison = self._comparison
        before = comparison.generation
        time_before = comparison.time
        comparison.advance_slice((before + due) * comparison.population, stops_with_script=True)
        if comparison.generation > before:
            self._generations_due -= comparison.generation - before
            self._moved_at = monotonic()
        is_at_script_end = time_before < comparison.time == comparison.script_end
        self.playing = comparison.time < comparison.last_time and not is_at_script_end

    def frame(self) -> Frame:
        comparison = self._comparison
        if not self._tasks:
            comparison.note_stop()
        measures = [lane.measures(is_brief=not self._shows_measures) for lane in comparison.lanes]
        if not self._speed_is_chosen and (speed := suitable_speed(measures)) != self._speed:
            self._set_speed(speed)
        columns, series = self._timeline.show(comparison)
        lanes = tuple(self._lane_frames(measures, series))
        points = np.concatenate([lane.population.points for lane in lanes])
        is_stuck = self.is_behind and monotonic() > self._moved_at + STUCK_SECONDS
        wants_bookmark = self._is_followed and not self._tasks
        return Frame(
            time=comparison.time,
            furthest=comparison.furthest,
            lanes=lanes,
            columns=columns,
            playing=self.playing,
            speed=self._speed,
            progress=Progress(self._tasks[0].label, self._fraction_done) if self._tasks else None,
            spans=comparison.problem.front.spans(points),
            tracked=self._tracked,
            explored=comparison.explored if is_stuck and comparison.waits_for_records else None,
            bookmark=comparison.bookmark(MAX_COLUMNS * columns.stride) if wants_bookmark else None,
            is_at_script_end=comparison.time == comparison.script_end,
            standing=comparison.standing(measures),
            seconds_by_lane=self._seconds_by_lane(),
        )

    def _lane_frames(self, measures: list[Measures], series: list[Series]) -> Iterator[LaneFrame]:
        comparison = self._comparison
        for index, lane in enumerate(comparison.lanes):
            worst = comparison.worst_gap(index)
            yield LaneFrame(
                traits=self._traits[index],
                colour=self._colours[index],
                measures=measures[index],
                population=lane.run.population(),
                coverage=lane.run.coverage(),
                trail=lane.recent_trail(),
                series=series[index],
                worst_at=worst.time if worst else None,
                turnover=self._turnovers.get((index, comparison.time)),
            )

    def users_comparison(self) -> Comparison | None:
        """Return the one in which a user's code has run, if there is one."""
        for comparison in (self._set_aside, self._comparison):
            if comparison and any(lane.has_users_code for lane in comparison.lineup):
                return comparison
        return None

    def _seconds_by_lane(self) -> dict[RunSpec, float]:
        lanes = self._comparison.lanes + (self._set_aside.lanes if self._set_aside else [])
        return {lane.spec: work.seconds for lane in lanes if (work := lane.run.engine.work)}

    def _new_comparison(self, lanes: Lineup, earlier: Comparison | None) -> Comparison:
        return Comparison(
            lanes, self._checkpoint_budget, earlier, self._watch, self._max_record_bytes
        )

    def _show(self, comparison: Comparison, time: int) -> None:
        self._comparison = comparison
        self._traits = lane_traits(comparison.lineup)
        self._colours = lane_colours(comparison.lineup)
        comparison.track(self._tracked)
        comparison.keep_trail(self._trail_depth)
        self._go_to(time)

    def _kept_for(self, lanes: Lineup) -> Comparison | None:
        return self._set_aside if self._set_aside and self._set_aside.lineup == lanes else None

    def _load(self, lanes: Lineup, keep_moment: bool) -> None:
        present = self._comparison
        kept = self._kept_for(lanes)
        if lanes == present.lineup and kept in (None, present):
            return
        warm_up(lanes)
        evaluations = present.population + self._heading_for
        time = evaluations - lanes[0].population if keep_moment else 0
        comparison = kept or self._new_comparison(lanes, present)
        if present.problem.name != lanes[0].problem.name:
            self._tracked = lanes[0].assessment.deciding_indicator
        self._show(comparison, time)

    def _open_afresh(self, lanes: Lineup, time: int, playing: bool) -> None:
        warm_up(lanes)
        comparison = self._new_comparison(lanes, self._kept_for(lanes) or self._comparison)
        self._tracked = lanes[0].assessment.deciding_indicator
        self._timeline = Timeline(self._timeline.width)
        self._speed = WATCHING_SPEED
        self._speed_is_chosen = False
        self._show(comparison, time)
        self._set_playing(playing)

    def _pose(self, time: int, speed: int | None) -> None:
        self._is_posing = True
        self._speed_is_chosen = speed is not None
        self._speed = speed or self._speed
        self._set_playing(True)
        self._go_to(time)

    def _track(self, indicator: str | None) -> None:
        # The lanes that the screen has asked for may have failed to load.
        if indicator is None or indicator in self._comparison.lineup[0].assessment.indicator_names:
            self._tracked = indicator
            self._comparison.track(indicator)
            self._tasks.append(_Task("Replaying", self._replay_the_present()))

    def _follow(self, bookmark: Bookmark, stride: int) -> None:
        self._set_playing(False)
        self._cancel()
        self._timeline.stride = stride
        self._tracked = bookmark.tracked
        self._comparison.adopt(bookmark)
        if not self._comparison.is_borrowed:
            self._go_to(bookmark.time)
            if bookmark.time % self._comparison.population:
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
            self._tasks.append(_Task("Replaying", self._replay_the_present()))
        self._trail_depth = trail_depth
        self._comparison.keep_trail(trail_depth)

    def _replay_the_present(self) -> Iterator[float]:
        self._destination = self._comparison.time
        yield from self._comparison.seek(self._destination)

    def _go_to(self, time: int) -> None:
        self._cancel()
        self._destination = min(max(time, 0), self._comparison.last_time)
        self._tasks.append(_Task("Seeking", self._comparison.seek(self._destination)))

    def _add_to_move(self, work: Iterator[float]) -> None:
        move = self._tasks.pop()
        self._tasks.append(move._replace(steps=chain(move.steps, work)))

    def _find_turnovers(self) -> Iterator[float]:
        for index in range(len(self._comparison.lanes)):
            turnover = yield from latest_turnover(self._comparison, index)
            self._turnovers[index, self._comparison.time] = turnover

    def _pause_at(self, time: int) -> None:
        self._set_playing(False)
        self._go_to(time)

    def _step(self, generations: int) -> None:
        size = self._comparison.population
        origin, iterations = divmod(self._heading_for, size)
        if iterations and generations <= 0:
            origin += 1
        self._pause_at((origin + generations) * size)

    def _go_to_settled(self) -> None:
        self._cancel()
        if self._comparison.extremes_time is not None:
            self._set_playing(False)
        self._tasks.append(_Task("Letting the lanes settle", self._comparison.seek_settled()))

    def _go_to_worst(self, index: int, generations: range | None) -> None:
        lane = self._comparison.lanes[index]
        size = self._comparison.population
        if generations is None:
            self._set_playing(False)
            self._cancel()
            label = "Seeking" if self._comparison.worst_gap(index) else "Letting the lanes settle"
            self._tasks.append(_Task(label, self._seek_worst(index)))
            return
        last = min(lane.generation_at(generations[-1] * size), lane.gap_history.last)
        first = min(lane.generation_at(generations[0] * size), last)
        if first >= lane.gap_history.first:
            worst = first + int(lane.gap_history.read(first, last)[:, HIGH].argmax())
            self._pause_at(lane.shared_time(worst * lane.spec.population))

    def _seek_worst(self, index: int) -> Iterator[float]:
        comparison = self._comparison
        if comparison.worst_gap(index) is None:
            yield from comparison.seek_settled()
            comparison.note_stop()
        if worst := comparison.worst_gap(index):
            self._destination = worst.time
            yield from comparison.seek(worst.time)

    def _cancel(self) -> None:
        owed = [task for task in self._tasks if task.is_for_saving]
        self._tasks.clear()
        for task in owed:
            self._finish(task)
        self._turnovers.clear()
        self._destination = None
        self._fraction_done = 0.0
