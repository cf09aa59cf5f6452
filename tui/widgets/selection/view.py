"""Laying a selection out: one rule with its picture and table, or two side by side."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sim.fronts.coverage import Gap
from sim.reports.wording import decimal
from sim.selection.walk import Stage
from tui.text.caption import Caption, Prose, prose
from tui.text.selection.story import directions_text, kept_text, sentence
from tui.widgets.axis import Axis
from tui.widgets.box import draw_box, legend_entry
from tui.widgets.canvas import Canvas
from tui.widgets.caption import MARGINS, STEADY_HEIGHT, caption_height, draw_caption
from tui.widgets.grid import Grid, Line, bold, wrapped
from tui.widgets.selection.histogram import axis_for, draw_histogram, histogram_legend, zoom_for
from tui.widgets.selection.proof import draw_proof
from tui.widgets.selection.scatter import draw_scatter, scatter_legend
from tui.widgets.selection.showing import Place, Side, Subject
from tui.widgets.selection.table import PoolTable

MIN_PANES_HEIGHT = 10
MIN_PICTURE_WIDTH = 30
MIN_TABLE_WIDTH = 36
TABLE_SHARE = 0.42
MIN_TABLE_HEIGHT = 4
MIN_SCATTER_HEIGHT = 11
MIN_HISTOGRAM_HEIGHT = 5
# Below a table that scrolls, the working may take this share of the pane.
WORKING_SHARE = 0.35
# Room for so many characters is kept for the sentence, so that the picture stays in place.
SENTENCE_LENGTH = 100


class Showing(NamedTuple):
    subject: Subject
    place: Place
    sides: list[Side]
    has_histogram: bool
    # The gap whose removals alone are stepped through.
    gap: Gap | None
    # For the width that its text may take.
    caption: Callable[[int], Caption | None]


class SelectionView(Canvas):
    showing: Showing | None = None
    # Of the latest picture: the histogram's axis, if it had one, and the zoom.
    axis: Axis | None = None
    zoom = 0

    def __init__(self) -> None:
        super().__init__()
        # For each side, the first row of its table that is in view.
        self._tops = [0, 0]
        self._centre = 0.0

    def show(self, showing: Showing) -> None:
        self.showing = showing
        self.redraw()

    def draw(self, grid: Grid) -> None:
        showing = self.showing
        if showing is None or grid.height < MIN_PANES_HEIGHT or grid.width < 2 * MIN_PICTURE_WIDTH:
            return
        self.axis = None
        self.zoom = showing.place.zoom or 0
        if caption := showing.caption(grid.width - MARGINS):
            height = caption_height(caption, grid.width)
            if len(showing.sides) == 1:
                height = max(height, STEADY_HEIGHT)
            # A histogram can do without its table.
            is_lone_histogram = showing.has_histogram and len(showing.sides) == 1
            least = MIN_HISTOGRAM_HEIGHT + 2 if is_lone_histogram else MIN_PANES_HEIGHT
            top = max(grid.height - height, least)
            draw_caption(grid.window(0, top), caption)
            grid = grid.window(0, 0, height=top)
        if len(showing.sides) == 1 and not showing.sides[0].budget:
            self._draw_alone(grid, showing, showing.sides[0])
            return
        width = grid.width // len(showing.sides)
        for index in range(len(showing.sides)):
            self._draw_panel(grid.window(index * width, 0, width), showing, index)

    # One rule, with the whole width.

    def _draw_alone(self, grid: Grid, showing: Showing, side: Side) -> None:
        table = PoolTable(side, showing.place, showing.subject.births)
        if showing.has_histogram:
            height = max(grid.height * 2 // 5, MIN_HISTOGRAM_HEIGHT + 2)
            if grid.height - height < MIN_TABLE_HEIGHT + 1:
                self._draw_picture_pane(grid, showing, side)
                return
            self._draw_picture_pane(grid.window(0, 0, height=height), showing, side)
            inside = draw_box(grid.window(0, height), _table_title(side), legend=table.legend())
            half = inside.width // 2
            self._draw_table(inside.window(0, 0, half), table, showing, 0)
            working = inside.window(half + 3, 0, inside.width - half - 4)
            working.put_lines(_fitting_form(side.spotlight.working, working.width, working.height))
            return
        width = max(table.width + 2, MIN_TABLE_WIDTH, int(grid.width * TABLE_SHARE))
        if grid.width - width < MIN_PICTURE_WIDTH:
            # With many objectives the table matters more than a picture of two of them.
            has_many = side.trace.points.shape[1] > 2
            width = grid.width if has_many else grid.width - MIN_PICTURE_WIDTH
        if width < grid.width:
            self._draw_picture_pane(grid.window(0, 0, grid.width - width), showing, side)
        inside = draw_box(
            grid.window(grid.width - width, 0), _table_title(side), legend=table.legend()
        )
        self._draw_table_and_working(inside, table, showing, 0)

    def _draw_picture_pane(self, grid: Grid, showing: Showing, side: Side) -> None:
        title: Line = [("The pool", "strong")]
        notes: list[Line] = [[(directions_text(side.trace), "muted")]]
        if side.sight.moment.stage in (Stage.REMOVAL, Stage.RESULT):
            title = [(side.heading.title, bold(side.ink))]
            notes = [side.summary]
        inside = draw_box(grid, title, notes, _legend(showing, side))
        self._draw_picture(inside, showing, side)

    def _draw_table_and_working(
        self, grid: Grid, table: PoolTable, showing: Showing, index: int
    ) -> None:
        side = showing.sides[index]
        room = max(grid.height - 1 - len(side.order), 0)
        if room == 0:
            room = int(grid.height * WORKING_SHARE)
        lines = _fitting_form(side.spotlight.working, grid.width - 2, room)
        top = grid.height - len(lines)
        if table.height + len(lines) < grid.height:
            top = table.height + 1
        elif len(lines) < room:
            top -= 1
            lines = [[], *lines]
        self._draw_table(grid.window(0, 0, height=top), table, showing, index)
        grid.window(1, top).put_lines(lines)

    # Two rules, side by side.

    def _draw_panel(self, grid: Grid, showing: Showing, index: int) -> None:
        side = showing.sides[index]
        step = side.sight.step
        title: Line = [(side.heading.title, bold(side.ink))]
        legend = _proof_legend(side) if side.budget else _legend(showing, side)
        table = PoolTable(side, showing.place, None, is_brief=True)
        if not side.budget:
            legend += [entry for entry in table.legend() if entry not in legend]
        inside = draw_box(grid, title, legend=legend)
        inside.window(1, 0).put_line(0, side.summary)
        inside = inside.window(0, 1)
        if side.budget:
            focus = step.focus
            number = 1 if focus is None else side.trace.number_of(focus) or 1
            draw_proof(inside, side.budget, number, side.ink)
            return

        is_result = side.sight.moment.stage is Stage.RESULT
        text = kept_text(side.trace) if is_result else sentence(side.trace, step)
        lines = wrapped(prose(text), inside.width - 2)
        text_height = max(len(lines), 1 if is_result else math.ceil(SENTENCE_LENGTH / inside.width))
        room = inside.height - text_height
        if showing.has_histogram:
            table_height = min(room // 2, room - MIN_HISTOGRAM_HEIGHT)
        else:
            table_height = min(room // 3, room - MIN_SCATTER_HEIGHT)
            if len(side.order) < room - MIN_SCATTER_HEIGHT:
                table_height = min(table.height + 1, room - MIN_SCATTER_HEIGHT)
        if table_height < MIN_TABLE_HEIGHT:
            table_height = 0
        picture_height = room - table_height
        self._draw_picture(inside.window(0, 0, height=picture_height), showing, side)
        words = inside.window(1, picture_height, inside.width - 2, text_height)
        if showing.place.chosen is not None and side.spotlight.working:
            lines = _fitting_form(side.spotlight.working, words.width, words.height)
        words.put_lines(lines)
        if table_height:
            self._draw_table(inside.window(0, picture_height + text_height), table, showing, index)

    # What both have.

    def _draw_table(self, grid: Grid, table: PoolTable, showing: Showing, index: int) -> None:
        focus = showing.sides[index].spotlight.row
        if focus is None:
            # A side that removes nobody here looks where the first side does.
            focus = showing.sides[0].spotlight.row
        self._tops[index] = table.draw(grid, self._tops[index], focus)

    def _draw_picture(self, grid: Grid, showing: Showing, side: Side) -> None:
        if not showing.has_histogram:
            draw_scatter(grid, side, showing.place)
            return
        self.axis = self.axis or self._shared_axis(showing, grid.width)
        draw_histogram(grid, side, self.axis, showing.gap, _is_marked(showing))

    def _shared_axis(self, showing: Showing, width: int) -> Axis:
        """Centre it on the gap, or else on the point in the spotlight if that is feasible."""
        side = showing.sides[0]
        row = side.spotlight.row
        is_removing = side.sight.moment.stage in (Stage.REMOVAL, Stage.RESULT)
        if showing.gap and is_removing and showing.place.chosen is None:
            self._centre = showing.gap.middle
        elif row is not None and not math.isnan(side.trace.points[row, 0]):
            self._centre = float(side.trace.points[row, 0])
        if showing.gap and is_removing and showing.place.zoom is None:
            self.zoom = zoom_for(side.trace, width, showing.gap)
        return axis_for(side.trace, width, self.zoom, self._centre)


def _table_title(side: Side) -> str:
    return "The offspring" if side.sight.moment.stage is Stage.BIRTH else "The points"


def _is_marked(showing: Showing) -> bool:
    """Marks on a histogram's floor would break the gap's bracket, so they wait to be asked for."""
    moment = showing.place.moment
    is_chosen = showing.place.chosen is not None or moment.row is not None
    return is_chosen or moment.stage is not Stage.REMOVAL


def _legend(showing: Showing, side: Side) -> list[Line]:
    if showing.has_histogram:
        return histogram_legend(side, _is_marked(showing))
    return scatter_legend(side, showing.place)


def _proof_legend(side: Side) -> list[Line]:
    assert side.budget
    if side.sight.step.number in side.budget.past_limit:
        return [[(f"! past the limit of {decimal(side.budget.limit)}", "alert")]]
    return [legend_entry("█", side.ink, "distances by f1"), legend_entry("↑", side.ink, "higher")]


def _fitting_form(forms: tuple[Prose, ...], width: int, height: int) -> list[Line]:
    """Return the first form that fits. Of several lines of sums, none may be broken."""
    for form in forms:
        lines = wrapped(form, width)
        sums = [line for words, _ in form for line in words.split("\n") if " / " in line]
        if len(lines) <= height and all(len(line) <= width for line in sums):
            return lines
    return []
