"""A selection's pool as a table, with the values that its rule goes by."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from sim.arrays import Floats
from sim.reports.wording import score
from sim.selection.births import Births
from sim.selection.walk import Sight, Stage
from tui.text.selection.names import name_of, objective_name, value_text
from tui.widgets.box import legend_entry
from tui.widgets.grid import Always, Grid, Line, bold
from tui.widgets.row_table import WHEEL_ROWS, draw_scroll_bar
from tui.widgets.selection.scatter import MAX_LABELLED
from tui.widgets.selection.showing import Place, Side

# The cursor, a mark and a space.
MARKS_WIDTH = 3
MAX_SPACING = 3
MAX_BAR_WIDTH = 10
MIN_BAR_WIDTH = 6
NOTE_WIDTH = len(" removed")
MAX_HEADING_WIDTH = 10
MARGIN_ROWS = 2
# The widths of the columns come from so many rows, and from those in view.
SAMPLE_ROWS = 30


def table_order(sight: Sight) -> list[int]:
    """Return the rows by rank and f1. Those without a rank yet come last, as the file has them."""
    trace = sight.trace
    rows = np.arange(len(trace.points))
    f1 = trace.points[:, 0]
    if sight.moment.stage is Stage.BIRTH:
        return sorted(rows[trace.is_offspring].tolist(), key=np.nan_to_num(f1).__getitem__)
    ranks = np.where(sight.is_ranked, trace.ranks, len(rows))
    within_rank = np.where(sight.is_ranked, f1, rows) if trace.names else f1
    # In a long result, those who stay would be lost among the others.
    is_long_result = sight.moment.stage is Stage.RESULT and len(rows) > MAX_LABELLED
    comes_last = ~sight.step.present & is_long_result
    order: list[int] = np.lexsort((within_rank, ranks, comes_last)).tolist()
    return order


class _Look(NamedTuple):
    """How a row shows what has become of its point."""

    mark: str
    ink: str = "text"
    note: str = ""


class _Column(NamedTuple):
    heading: str
    cell: Callable[[int], str]
    # Where room is short, the highest go first. Those with 0 never do.
    dispensability: int = 0
    is_text: bool = False
    # It is used if there is room.
    longer_heading: str = ""


class PoolTable:
    def __init__(
        self, side: Side, place: Place, births: Births | None, is_brief: bool = False
    ) -> None:
        """A brief one, for half a screen, has no bars and does not mark the offspring."""
        self._is_brief = is_brief
        self._side = side
        self._place = place
        self._births = births
        self._columns = self._all_columns()
        sample = side.order[:: max(len(side.order) // SAMPLE_ROWS, 1)]
        self._widths = [self._width_of(column, sample) for column in self._columns]

    @property
    def width(self) -> int:
        """The cells that it needs for all its columns."""
        return MARKS_WIDTH + sum(self._widths) + len(self._widths)

    @staticmethod
    def _width_of(column: _Column, rows: list[int]) -> int:
        return max(cell_len(column.heading), *(cell_len(column.cell(row)) for row in rows))

    def _all_columns(self) -> list[_Column]:
        sight = self._side.sight
        trace = sight.trace
        columns = []
        if trace.names:
            columns.append(_Column("", lambda row: name_of(trace, row), is_text=True))
        columns += map(self._objective_column, range(trace.points.shape[1]))
        if sight.moment.stage is Stage.BIRTH:
            return columns + self._birth_columns()

        def rank(row: int) -> str:
            return str(trace.ranks[row] + 1) if sight.is_ranked[row] else ""

        if sight.moment.stage is not Stage.POOL:
            columns.append(_Column("rank", rank))
        return columns + [self._value_column(name) for name in sight.columns]

    def _objective_column(self, objective: int) -> _Column:
        trace = self._side.trace
        values = trace.points[:, objective]
        stands_for_name = objective == 0 and not trace.names
        name = objective_name(trace, objective)
        return _Column(
            name if len(name) <= MAX_HEADING_WIDTH else f"{name[: MAX_HEADING_WIDTH - 1]}…",
            lambda row: value_text(trace, objective, values[row].item()),
            dispensability=0 if stands_for_name else objective + 1,
            longer_heading=name,
        )

    def _birth_columns(self) -> list[_Column]:
        trace = self._side.trace
        births = self._births
        assert births
        stays = trace.present_after(len(trace.removals))

        def parent(row: int) -> str:
            f1 = trace.points[births.picks_of(row)[0].parent, 0].item()
            return value_text(trace, 0, f1)

        heading = f"parent's {objective_name(trace, 0)[:MAX_HEADING_WIDTH]}"
        fate = _Column("fate", lambda row: "stays" if stays[row] else "goes")
        return [_Column(heading, parent), fate]

    def _value_column(self, name: str) -> _Column:
        sight = self._side.sight
        step = sight.step
        values = sight.columns[name]
        # An initial value stays true when its row has gone.
        is_last = name == list(sight.columns)[-1] and name != "initial"
        dropped = sight.trace.removals[: sight.trace.dropped]
        is_dropped = np.isin(np.arange(len(values)), dropped) & ~step.present

        def cell(row: int) -> str:
            is_latest = step.latest is not None and row == step.latest.row
            if is_last and not (step.present[row] or is_latest):
                return "gone"
            if is_last and sight.is_unknown[row]:
                return "?"
            return "" if is_dropped[row] else score(values[row])

        is_a_distance = sight.trace.goes_by_crowding and len(sight.columns) > 1
        return _Column(name, cell, longer_heading=f"{name} CD" if is_a_distance else "")

    def _fitted(self, width: int, rows: list[int]) -> tuple[list[_Column], list[int]]:
        columns = list(self._columns)
        widths = [
            max(known, self._width_of(column, rows))
            for known, column in zip(self._widths, columns, strict=True)
        ]
        while MARKS_WIDTH + sum(widths) + len(widths) > width:
            index = max(range(len(columns)), key=lambda each: columns[each].dispensability)
            if not columns[index].dispensability:
                # Only a user's own names can be so long.
                excess = MARKS_WIDTH + sum(widths) + len(widths) - width
                widths[0] = max(widths[0] - excess, 3)
                break
            del columns[index], widths[index]
        longer = [each._replace(heading=each.longer_heading or each.heading) for each in columns]
        wider = [
            max(cells, cell_len(each.heading)) for cells, each in zip(widths, longer, strict=True)
        ]
        if MARKS_WIDTH + sum(wider) + MAX_SPACING * len(wider) <= width:
            return longer, wider
        return columns, widths

    def draw(self, grid: Grid, top: int, focus: int | None) -> int:
        """Begin at the row `top` unless `focus` is out of sight there. Return the first row."""
        side = self._side
        body = grid.window(0, 1)
        lines = self._with_spaces(body.height)
        page = max(body.height, 1)
        if focus not in side.order:
            top = self._start_of_front(lines)
        else:
            # Its neighbours are in sight too.
            margin = min(MARGIN_ROWS, (page - 1) // 2)
            index = lines.index(focus)
            if not top - 1 <= index <= top + page:
                top = index - page // 2
            top = min(max(top, index + margin + 1 - page), index - margin)
        top = max(min(top, len(lines) - page), 0)
        shown = lines[top : top + page]
        is_scrolling = len(lines) > page
        width = grid.width - is_scrolling
        columns, widths = self._fitted(width, [row for row in shown if row is not None])

        spare = width - MARKS_WIDTH - sum(widths) - len(widths)
        bar_unit = self._bar_unit()
        bar_width = min(spare - 1, MAX_BAR_WIDTH) if bar_unit else 0
        if bar_width < MIN_BAR_WIDTH:
            bar_width = 0
        is_removing = side.sight.moment.stage is Stage.REMOVAL
        has_notes = is_removing and spare - bar_width >= NOTE_WIDTH
        spare -= NOTE_WIDTH * has_notes
        spacing = min(1 + max(spare - bar_width, 0) // len(widths), MAX_SPACING)

        def write(y: int, texts: list[str], inks: list[str]) -> int:
            x = MARKS_WIDTH
            for column, cells, text, ink in zip(columns, widths, texts, inks, strict=True):
                indent = 0 if column.is_text else cells - cell_len(text)
                grid.window(x + indent, y, cells - indent).put_line(0, [(text, ink)])
                x += cells + spacing
            return x

        write(0, [column.heading for column in columns], ["muted"] * len(columns))
        for y, row in enumerate(shown, start=1):
            if row is None:
                continue
            mark, ink, note = self._look_of(row)
            grid.put(0, y, "▸" if row == side.spotlight.row else " ", "strong")
            grid.put(1, y, mark, ink)
            name_ink = bold(side.ink) if ink == "text" else ink
            inks = [name_ink if column.is_text else ink for column in columns]
            x = write(y, [column.cell(row) for column in columns], inks)
            self._draw_bar(grid.window(x, y, bar_width - 1, 1), row, bar_unit)
            if has_notes:
                grid.put(x + bar_width, y, note, ink)
            line = grid.window(0, y, width, 1)
            line.on_click(Always(f"choose({row})"))
            if row == side.spotlight.row:
                line.shade()
        if is_scrolling and body.height:
            draw_scroll_bar(body, top, len(lines))
        grid.on_click(lambda _, direction: f"move({WHEEL_ROWS * direction})", "wheel")
        return top

    def _start_of_front(self, lines: list[int | None]) -> int:
        """Return the first line of the front that the step is about."""
        sight = self._side.sight
        moment = sight.moment
        if moment.stage is Stage.POOL:
            return 0
        rank = moment.number - 1 if moment.stage is Stage.FRONTS else sight.trace.critical_rank
        before = np.count_nonzero(sight.trace.ranks < rank)
        return lines.index(self._side.order[before])

    def _with_spaces(self, height: int) -> list[int | None]:
        """Return the rows, with None for an empty line between fronts if all that fits."""
        side = self._side
        rows: list[int | None] = list(side.order)
        if len(rows) >= height:
            return rows
        ranks = np.where(side.sight.is_ranked, side.trace.ranks, -1)[side.order]
        for index in reversed((np.flatnonzero(np.diff(ranks)) + 1).tolist()):
            rows.insert(index, None)
        return rows if len(rows) <= height else list(side.order)

    @property
    def height(self) -> int:
        """The rows that it would like to have."""
        return 1 + len(self._with_spaces(2 * len(self._side.order) + 1))

    def _look_of(self, row: int) -> _Look:
        side = self._side
        step = side.sight.step
        spotlight = side.spotlight
        if step.latest and row == step.latest.row:
            return _Look("×", "alert", "removed")
        if not step.present[row]:
            return _Look("×", "muted")
        if row in self._place.marked:
            return _Look("✓", "strong")
        if row == step.next_row:
            return _Look("▼", "strong", "next")
        if step.changed[row]:
            return _Look("↑", "strong", "grew")
        if row in spotlight.related and not spotlight.shows_dominance:
            return _Look("△")
        return _Look("○" if self._marks_offspring and side.trace.is_offspring[row] else " ")

    @property
    def _marks_offspring(self) -> bool:
        """While fronts are sorted, the picture has another use for the mark."""
        trace = self._side.trace
        stage = self._side.sight.moment.stage
        if self._is_brief or trace.parents is None or stage in (Stage.BIRTH, Stage.FRONTS):
            return False
        return stage is Stage.POOL or not trace.names

    def legend(self) -> list[Line]:
        """Explain the marks that the picture's legend does not."""
        side = self._side
        rows = [row for row in side.spotlight.related[:SAMPLE_ROWS] if row in side.order]
        marks = {self._look_of(row).mark for row in rows}
        legend = []
        if self._marks_offspring:
            legend.append(legend_entry("○", "text", "offspring"))
        if side.sight.step.changed.any():
            legend.append(legend_entry("↑", "strong", "grew"))
        if "△" in marks:
            legend.append(legend_entry("△", "text", side.spotlight.relation))
        return legend

    def _bar_values(self) -> Floats | None:
        """Return those of the last column, beside which the bars stand, if the rule goes by it."""
        sight = self._side.sight
        if self._is_brief or not (sight.columns and sight.trace.goes_by_crowding):
            return None
        *earlier, last = sight.columns.values()
        return None if earlier and sight.trace.rule == "classic" else last

    def _bar_unit(self) -> float:
        """Return the value of a full bar, or 0 if there are no bars."""
        values = self._bar_values()
        if values is None:
            return 0
        return float(values[np.isfinite(values) & self._side.sight.step.present].max(initial=0))

    def _draw_bar(self, grid: Grid, row: int, unit: float) -> None:
        sight = self._side.sight
        values = self._bar_values()
        is_known = sight.step.present[row] and not sight.is_unknown[row]
        if grid.width and values is not None and is_known and np.isfinite(values[row]):
            halves = round(2 * grid.width * values[row] / unit)
            grid.put(0, 0, "━" * (halves // 2) + "╸" * (halves % 2), self._side.ink)
