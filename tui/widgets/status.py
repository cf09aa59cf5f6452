"""The top line: what is running, how far it is, and a timeline to move along."""

from collections.abc import Callable

from sim.reports.wording import moment_text
from tui.playback.commands import PauseAt
from tui.playback.frames import Frame, Progress
from tui.playback.playback import Playback
from tui.playback.study import SeedStudy
from tui.widgets.box import key_hint
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, fitting, joined, width_of
from tui.widgets.looking import Looking

PROGRESS_CELLS = 12
MIN_TIMELINE_WIDTH = 10
# The name and the evaluations give way to a timeline of this width.
GOOD_TIMELINE_WIDTH = 20
WIDTH_FOR_EVALUATIONS = 110


def progress_phrases(progress: Progress) -> Line:
    line: Line = [(progress.label, "strong")]
    # Work of unknown length stays at 0, and a bar that never moves would look like a hang.
    if progress.fraction > 0:
        done = round(progress.fraction * PROGRESS_CELLS)
        bar = "█" * done + "░" * (PROGRESS_CELLS - done)
        line.append((f" {bar} {int(progress.fraction * 100)}%", "text"))
    return [*line, (" · Esc cancels", "muted", "cancel")]


class Status(Canvas):
    # In a shared demo: what stands in place of the state and the speed, and a note after it.
    state: str | None = None
    note = ""
    # It stands in place of all else, until the next frame comes.
    busy_text = ""

    def __init__(
        self, playback: Playback, looking: Looking, present_study: Callable[[], SeedStudy | None]
    ) -> None:
        super().__init__()
        self._playback = playback
        self._looking = looking
        self._present_study = present_study

    def draw(self, grid: Grid) -> None:
        frame = self._playback.frame
        if frame is None or self.busy_text:
            grid.put(1, 0, self.busy_text or "nsga-lab", "strong")
            return
        self.lanes_in_picture = frame.lineup
        has_evaluations = grid.width >= WIDTH_FOR_EVALUATIONS
        moment = _moment(frame, frame.time, has_evaluations)
        # The timeline keeps its place while one moves along it.
        furthest = _moment(frame, frame.furthest, has_evaluations)
        moment_width = max(width_of(moment), width_of(furthest))
        room = grid.width - moment_width - 4
        left = fitting(room, self._left_sides(frame, room - GOOD_TIMELINE_WIDTH))
        x = grid.put_phrases(1, 0, left) + 2
        grid.put_phrases(x, 0, moment)
        # It comes last, because all that stands before a changed cell is sent again.
        timeline = grid.window(0, 0, width=grid.width - 1).window(x + moment_width + 2, 0)
        if timeline.width >= MIN_TIMELINE_WIDTH:
            _draw_timeline(timeline, frame, self._looking.lane_in(frame))

    def _left_sides(self, frame: Frame, room_for_name: int) -> list[Line]:
        """Return what stands before the generation, in ever fewer words."""
        if frame.progress:
            return [progress_phrases(frame.progress)]
        state = self._state(frame)
        notes = self._notes(frame)
        line = joined([state, self._speed(frame), *notes])
        named = joined([[("NSGA-II", "muted")], line])
        first = named if width_of(named) <= room_for_name else line
        return [first, joined([state, *notes]), joined([state, *notes[:1]]), state]

    def _state(self, frame: Frame) -> Line:
        default = "▶ playing" if frame.playing else "▌▌ paused"
        return [(self.state or default, "strong", "play")]

    def _speed(self, frame: Frame) -> Line:
        if self.state:
            return []
        if frame.explored is not None:
            return [(f"evaluating {int(frame.explored * 100)}%", "text")]
        speed = f"{frame.speed:,}/s" if frame.speed else "flat out"
        return [
            ("− ", "key", "speed(-1)"),
            (speed.rjust(len("200/s")), "muted"),
            (" +", "key", "speed(1)"),
        ]

    def _notes(self, frame: Frame) -> list[Line]:
        notes: list[Line] = []
        if self.note:
            notes.append([(f"({self.note})", "muted")])
        if frame.is_at_script_end:
            notes.append([("(the script ends here)", "text")])
        study = self._present_study()
        if study and not study.summary.is_complete:
            runs = f"{study.summary.finished} of {len(study.plan)} runs"
            notes.append(key_hint("m", runs, "ask_app('many_seeds')"))
        return notes


def _moment(frame: Frame, time: int, with_evaluations: bool) -> Line:
    size = frame.spec.population
    line: Line = [(f"generation {moment_text(time, size, ',')}", "strong")]
    if with_evaluations:
        line.append((f"  {size + time:,} evaluations", "muted"))
    return line


def _draw_timeline(grid: Grid, frame: Frame, lane: int) -> None:
    """It runs from the start to the furthest moment so far. w is the lane's worst gap."""
    last_cell = grid.width - 1

    def cell_of(time: int) -> int:
        return round(last_cell * time / frame.furthest) if frame.furthest else 0

    present = cell_of(frame.time)
    grid.put(0, 0, "━" * present, "muted")
    grid.put(present, 0, "─" * (grid.width - present), "faint")
    worst_at = frame.lanes[lane].worst_at
    if worst_at is not None and cell_of(worst_at) != present:
        grid.put(cell_of(worst_at), 0, "w", "key")
    grid.put(present, 0, "●", "strong")

    def pause_at(x: int, _: int) -> PauseAt:
        if x >= last_cell:
            return PauseAt(frame.furthest)
        if worst_at is not None and x == cell_of(worst_at):
            return PauseAt(worst_at)
        size = frame.spec.population
        generation = round(max(x, 0) / last_cell * (frame.furthest // size))
        return PauseAt(generation * size)

    grid.on_click(pause_at, "drag")
