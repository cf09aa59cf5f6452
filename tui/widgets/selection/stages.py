"""The top line of a selection: its title, and the stages from the pool to the result."""

from sim.selection.walk import Moment, Stage, Walk
from tui.playback.frames import Progress
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, joined, width_of
from tui.widgets.selection.showing import Subject
from tui.widgets.status import progress_phrases


def _shown_as(stage: Stage) -> Stage:
    return Stage.FRONTS if stage is Stage.CUT else stage


def _position_text(walk: Walk, moment: Moment) -> str:
    if moment.stage is not Stage.REMOVAL:
        return _shown_as(moment.stage).value
    text = f"removal {moment.number:,} of {walk.total(moment.side):,}"
    return f"{text} in the gap" if walk.gap else text


class StageBar(Canvas):
    _titles: tuple[str, ...] = ()
    _stages: list[Line] = []
    _progress: Progress | None = None

    def show(self, subject: Subject, walk: Walk, moment: Moment) -> None:
        self._titles = (subject.title, subject.short_title)
        self._stages = []
        for stage in dict.fromkeys(map(_shown_as, walk.stages)):
            action = f"stage('{stage.value}')"
            if stage is _shown_as(moment.stage):
                self._stages.append([(_position_text(walk, moment), "cursor", action)])
            else:
                self._stages.append([(stage.value, "muted", action)])
        self.redraw()

    def show_progress(self, progress: Progress | None) -> None:
        if progress != self._progress:
            self._progress = progress
            self.redraw()

    def draw(self, grid: Grid) -> None:
        if self._progress:
            grid.put_phrases(1, 0, progress_phrases(self._progress))
            return
        stages = joined(self._stages, " › ")
        left = grid.width - 1 - width_of(stages)
        grid.put_phrases(max(left, 1), 0, stages)
        for title in self._titles:
            if width_of([(title, "")]) + 3 <= left:
                grid.put(1, 0, title, "strong")
                break
