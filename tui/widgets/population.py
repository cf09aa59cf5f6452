"""The main pane: every lane's population, as a histogram, a trail or a front."""

from collections.abc import Sequence

from tui.playback.frames import LaneFrame
from tui.playback.launch import VIEWS
from tui.text.lanes import guarantee_texts, stage_texts, summaries, trouble_text
from tui.text.wording import fitted, short
from tui.widgets.axis import Axis, round_up
from tui.widgets.front import draw_front, front_legend
from tui.widgets.grid import Grid, Line, fitting, fitting_text, joined, width_of
from tui.widgets.histogram import draw_histogram, histogram_legend
from tui.widgets.pane import Lit, Pane, Sight, draw_box
from tui.widgets.sparkline import (
    draw_sparkline,
    measure_title,
    shared_axis,
    sparkline_legend,
    time_texts,
)
from tui.widgets.trail import GENERATIONS_A_ROW, draw_trail, trail_legend

# A name, a row of bars and the floor; or a name and four generations.
FEWEST_ROWS = 3
SPACED_ROWS = 8
NARROWEST_FRONT = 25
NARROWEST_SPARKLINE = 23
WORDINGS = 4


def verdict(lane: LaneFrame, brevity: int) -> Line:
    """How a lane stands, from the fullest wording at 0 to the briefest at `WORDINGS` − 1."""
    measures = lane.measures

    def chosen(texts: Sequence[str]) -> str:
        return texts[min(brevity, len(texts) - 1)]

    landscape, trouble = lane.settings.landscape, trouble_text(measures)
    remark: Line = [(f"  {trouble}", "alert")] if trouble and brevity < 3 else []
    if measures.is_spreading:
        return [(chosen(stage_texts(measures)), "muted"), *remark]
    is_above = measures.bound is not None and measures.mei > measures.bound
    # Padded, so that what follows does not jump about with the number of digits.
    width = f"{short(measures.mei)}{'!' * is_above}".ljust(3 if landscape.front_size else 6)
    line: Line = [(f"{lane.settings.landscape.gap_title} ", "muted")]
    line.append((width, "alert" if is_above else "strong"))
    if brevity < 2 and measures.median_mei is not None:
        typical = short(measures.median_mei).ljust(2 if landscape.front_size else 7)
        line.append((f"  typically {typical}", "muted"))
    if landscape.key_measure and brevity < 3:
        reading = measures.readings[landscape.key_measure]
        best = f" of {short(reading.best[0])}" if reading.best else ""
        line.append((f"  {landscape.measures[landscape.key_measure]} ", "muted"))
        line += [(fitted(reading.value, 7) + best, "text"), *remark]
    elif brevity < 3:
        is_proven = measures.guarantee.state != "not proven"
        ink = "alert" if measures.guarantee.state == "broken" else "text" if is_proven else "muted"
        line.append((f"{'  ' if brevity < 2 else ' '}{chosen(guarantee_texts(measures))}", ink))
    return line


class PopulationPane(Pane):
    HELP = (
        "The histogram counts individuals by f1; gaps are measured on the exact values, however "
        "many share a bar. The trail shows the latest generations, two to a row. The front shows "
        "both scores, so the climb of a population that starts off the front can be seen."
    )

    view = VIEWS[0]
    # On a small screen, which has no pane for them.
    has_sparklines = False
    keys: Sequence[Line] = ()
    # Left by the latest drawing.
    axis: Axis | None = None
    columns = trail_depth = 0
    _zoom, _centre = 0, 0.0

    def zoom(self, levels: int) -> None:
        if self.sight is None or self.axis is None:
            return
        if levels > 0 and self._zoom == 0:
            gap, span = self.sight.frame.lanes[self.sight.chosen].measures.gap, self.axis.span
            self._centre = gap.middle if gap else (span.low + span.high) / 2
        if levels < 0 or self.axis.can_zoom_in:
            self._zoom = max(self._zoom + levels, 0)
        self.redraw()

    def reset_zoom(self) -> None:
        self._zoom = 0

    def pan(self, direction: int) -> None:
        if axis := self.axis:
            middle = axis.first_value + (axis.bars // 2 + 0.5) * axis.per_bar
            self._centre = middle + direction * max(axis.bars // 4, 1) * axis.per_bar
            self.redraw()

    def bring_into_view(self, f1: float) -> None:
        if self.axis and not self.axis.shows(f1):
            self._centre = f1

    def point_out(self, f1: Sequence[float]) -> None:
        """Zoom and pan until each of these values has a cell of its own, in view."""
        if self.axis and self.view != "front":
            if self.axis.pitch < 2 and not self._zoom:
                self._zoom, self._centre = 1, f1[0]
            elif not all(map(self.axis.shows, f1)):
                self._centre = (min(f1) + max(f1)) / 2

    def draw_sight(self, grid: Grid, sight: Sight) -> None:
        self.columns = self.trail_depth = 0
        if self.view == "front":
            self._draw_fronts(grid, sight)
        else:
            self._draw_stack(grid, sight)

    def _box(self, grid: Grid, title: str, scroll_note: Line, legend: list[Line]) -> Grid:
        tabs: Line = [("v", "strong", "next_view")]
        for view in VIEWS:
            text, ink = (f"[{view}]", "strong") if view == self.view else (f" {view} ", "muted")
            tabs += [(" " * (view == VIEWS[0]) + text, ink, f"view('{view}')")]
        counts = range(len(self.keys), -1, -1)
        keys = [joined([scroll_note, *self.keys[:count], tabs]) for count in counts]
        return draw_box(grid, title, [*keys, tabs], legend)

    def _draw_fronts(self, grid: Grid, sight: Sight) -> None:
        lanes, landscape = sight.frame.lanes, sight.frame.settings.landscape
        shown = sight.lanes_within((grid.width - 2) // NARROWEST_FRONT)
        meanings: list[Line] = [
            [(f"{name} = {meaning}", "muted")]
            for name, meaning, _ in landscape.objectives
            if meaning
        ]
        across, upwards = (objective.name for objective in landscape.objectives)
        legend = [*meanings, *front_legend(lanes, sight.lit)]
        inside = self._box(grid, f"{upwards} against {across}", sight.scroll_note(shown), legend)
        width = inside.width // len(shown)
        for place, index in enumerate(shown):
            lane, panel = lanes[index], inside.window(place * width, 0, width)
            x = panel.put_phrases(0, 0, sight.name(index, width)) + 1
            panel.put(x, 0, fitting_text(width - x - 1, summaries(lane.settings)), "muted")
            wordings = [verdict(lane, brevity) for brevity in range(WORDINGS)]
            panel.put_phrases(1, 1, fitting(width - 2, wordings))
            draw_front(panel.window(0, 2), lane, sight.frame.spans, _lit_in(sight, index))

    def _draw_stack(self, grid: Grid, sight: Sight) -> None:
        frame, is_trail = sight.frame, self.view == "trail"
        landscape, has_sparklines = frame.settings.landscape, self.has_sparklines and not is_trail
        largest = max(lane.settings.population for lane in frame.lanes)
        gutter = len(str(round_up(largest))) + 1
        room = grid.width - 2 - gutter - (NARROWEST_SPARKLINE + 1 if has_sparklines else 1)
        self.axis = axis = Axis.fit(frame.spans[0], room, self._zoom, self._centre)
        if not has_sparklines:
            gutter += (room - axis.cells) // 2

        name, meaning, _ = landscape.objectives[0]
        about = [f"{name} = {meaning}"] * bool(meaning) + [
            f"{short(axis.per_bar)} values a bar"
        ] * (axis.span.whole and axis.is_binned)
        legend: list[Line] = [[(", ".join(about), "muted")]] if about else []
        legend += (
            trail_legend(frame.lanes) if is_trail else histogram_legend(frame.lanes, sight.lit)
        )
        legend += sparkline_legend(frame) if has_sparklines else []
        title = f"Population over {name}{', newest generation on top' * is_trail}"
        # The legend decides how many lanes have room, and the border says so.
        shown = sight.lanes_within((self._box(grid, "", [], legend).height - 1) // FEWEST_ROWS)
        inside = self._box(grid, title, sight.scroll_note(shown), legend)
        # Tall lanes get an empty row between them.
        spacing = inside.height // len(shown) >= SPACED_ROWS
        rows = max((inside.height - 1 + spacing) // len(shown), 2)
        plot_rows = rows - 1 - spacing
        self.trail_depth = GENERATIONS_A_ROW * plot_rows if is_trail else 0
        top = round_up(
            max(int(axis.counts(lane.population.points[:, 0]).max()) for lane in frame.lanes)
        )

        self._draw_names(inside, sight, shown, rows)
        for place, index in enumerate(shown):
            lane, plot = (
                frame.lanes[index],
                inside.window(gutter, place * rows + 1, room, plot_rows),
            )
            if is_trail:
                draw_trail(plot, index, lane, axis)
            else:
                inside.put_right(gutter - 1, place * rows + 1, str(top), "muted")
                draw_histogram(plot, lane, axis, top, _lit_in(sight, index))
        labels = inside.window(gutter, len(shown) * rows - spacing, room + 1)
        axis.draw_labels(labels, 0)
        if has_sparklines:
            self._draw_sparklines(
                inside.window(gutter + axis.cells + 1, 0), sight, shown, rows, plot_rows
            )

    def _draw_sparklines(
        self, grid: Grid, sight: Sight, shown: range, rows: int, plot_rows: int
    ) -> None:
        frame, axis = sight.frame, shared_axis(sight.frame, plot_rows)
        self.columns = grid.width - axis.gutter
        for place, index in enumerate(shown):
            draw_sparkline(grid.window(0, place * rows + 1, height=plot_rows), frame, index, axis)
        name = (
            measure_title(frame).split()[-1].strip("()")
            if frame.measure is None
            else measure_title(frame)
        )
        label = fitting_text(
            grid.width - 1, [f"{name}, {text}" for text in time_texts(frame)] + [name]
        )
        grid.put_right(grid.width, (len(shown) - 1) * rows + plot_rows + 1, label, "muted")

    @staticmethod
    def _draw_names(grid: Grid, sight: Sight, shown: range, rows: int) -> None:
        """Each lane's name, what it does, and its verdict in a column that all share."""
        lanes, names = sight.frame.lanes, {index: sight.name(index) for index in shown}
        widest = max(width_of(names[i]) + len(summaries(lanes[i].settings)[0]) for i in shown) + 1
        longest = max(map(width_of, names.values()))
        for brevity in range(WORDINGS):
            verdicts = {index: verdict(lanes[index], brevity) for index in shown}
            room = grid.width - max(map(width_of, verdicts.values())) - 1
            if room >= (widest + 3 if brevity < 2 else longest):
                break
        column = min(widest + 4, room + 1)
        for place, index in enumerate(shown):
            x = grid.put_phrases(0, place * rows, names[index]) + 1
            summary = fitting_text(column - x - 1, summaries(lanes[index].settings))
            grid.put(x, place * rows, summary, "muted")
            grid.put_phrases(column, place * rows, verdicts[index])


def _lit_in(sight: Sight, index: int) -> Lit | None:
    return sight.lit if sight.lit and sight.lit.lane == index else None
