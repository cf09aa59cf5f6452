"""The conclusion over many seeds, and each lane's median by every measure."""

from collections.abc import Sequence
from textwrap import wrap
from typing import NamedTuple

from rich.cells import cell_len
from textual.widget import Widget

from sim.experiments.summary import Summary, quartiles_in_paper
from sim.experiments.verdict import Verdict, verdicts
from sim.reports import verdict as words
from sim.reports.failures import failure_lines
from sim.reports.names import lane_colours, measure_title, titles_of
from sim.spec import RunSpec
from sim.statistics import quartiles
from tui.widgets.box import draw_box
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, bold, fitting_text, lane_ink
from tui.widgets.names import names_within

MARGINS = 4
BORDER_ROWS = 2
HEADING_ROWS = 2
FAILURE_LINES = 3
MIN_TITLE_WIDTH = 18
ORDINALS = ("1st", "2nd", "3rd", "4th", "5th", "6th")


class _Column(NamedTuple):
    measure: str
    # Its title, and the generations that it comes from.
    headings: list[str]
    cells: dict[RunSpec, str]

    @property
    def width(self) -> int:
        return max(map(len, [*self.headings, *self.cells.values()])) + 2


def _column(verdict: Verdict, measure: str, with_places: bool) -> _Column:
    first, last = verdict.window
    is_gap = measure == verdict.assessment.gap_name
    generations = f"mean {first}–{last}" if is_gap else f"gen {last}"
    cells = words.score_texts(verdict, measure)
    # The lanes stand in the order of the measure that decides, unless one of them is behind.
    if with_places and (measure != verdict.measure or verdict.behind):
        for lane, number in verdict.rankings[measure].numbers.items():
            cells[lane] += f" ({ORDINALS[number - 1]})"
    title = measure_title(verdict.cells[0], measure).replace("relative", "rel.")
    return _Column(measure, [title, generations], cells)


def _beside_paper(summary: Summary) -> list[_Column]:
    """Return our quartiles and those of the paper's Table 1, if it has any of these lanes."""
    window = summary.plan.windows[0]
    theirs = {lane: quartiles_in_paper(lane, window) for lane in summary.cells}
    if not any(theirs.values()):
        return []
    pooled = {lane: results.windows[0].pooled for lane, results in summary.cells.items()}
    ours = {lane: quartiles(gaps) if gaps else None for lane, gaps in pooled.items()}
    return [
        _Column("", headings, {lane: _quartiles_text(each) for lane, each in by_lane.items()})
        for headings, by_lane in (
            (["quartiles", "here"], ours),
            (["the paper's", "Table 1"], theirs),
        )
    ]


def _quartiles_text(values: Sequence[float] | None) -> str:
    return ", ".join(f"{value:g}" for value in values) if values else "–"


def _columns(verdict: Verdict, beside_paper: list[_Column], width: int) -> list[_Column]:
    """Return the fullest form that fits."""
    measures = words.shown_measures(verdict)
    forms = [
        [_column(verdict, measure, with_places) for measure in measures] + beside_paper
        for with_places in (True, False)
    ]
    if beside_paper:
        forms.append([_column(verdict, verdict.measure, False), *beside_paper])
    fitting = (
        form for form in forms if sum(each.width for each in form) + MIN_TITLE_WIDTH <= width
    )
    return next(fitting, forms[-1])


def _notes(verdict: Verdict) -> list[tuple[list[str], str]]:
    """Return what ends each lane's row, in ever fewer words, with its ink."""
    titles = titles_of(verdict.cells)
    order = verdict.ranking.order
    notes = []
    for following, place in enumerate(verdict.ranking.places, start=1):
        if place.lead:
            texts = words.lead_texts(place.lead, verdict.measure, titles[order[following]])
            notes.append((texts, "text" if place.lead.is_clear else "muted"))
        else:
            notes.append(([], "text"))
    return notes + [([words.behind_text(verdict), "behind"], "alert") for _ in verdict.behind]


class VerdictPane(Canvas):
    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self._verdict: Verdict | None = None
        self._lanes = list(summary.cells)
        self._findings: list[tuple[str, str]] = []
        self._failures: list[str] = []
        self._beside_paper: list[_Column] = []

    def show(self, summary: Summary) -> None:
        self._verdict = next(iter(verdicts(summary)), None) if summary.is_complete else None
        if not summary.is_complete:
            self._findings = [("It comes when all runs are done.", "muted")]
        elif self._verdict is None:
            self._findings = [
                ("There is none, because no seed was finished by all lanes.", "strong")
            ]
        else:
            self._findings = [(words.conclusion(self._verdict), "strong")]
            self._findings += [(text, "text") for text in words.notes(self._verdict)]
        self._failures = failure_lines(summary)
        self._beside_paper = _beside_paper(summary) if self._verdict else []
        self._fit()
        self.redraw()

    def on_resize(self) -> None:
        self._fit()

    def _fit(self) -> None:
        lines = self._lines(self.size.width or self.app.size.width)
        self.styles.height = len(lines) + HEADING_ROWS + len(self._lanes) + BORDER_ROWS

    def _lines(self, width: int) -> list[tuple[str, str]]:
        room = max(width - MARGINS, 20)
        lines = [(line, ink) for text, ink in self._findings for line in wrap(text, room)]
        if self._failures:
            first = f"The first run that failed: {self._failures[0]}"
            shown = wrap(first, room, max_lines=FAILURE_LINES, placeholder=" …")
            lines += [(line, "alert") for line in shown]
        return lines

    def draw(self, grid: Grid) -> None:
        legend = f"medians over the seeds; {words.METHOD}"
        inside = draw_box(grid, "Verdict", legend=[[(legend, "muted")]])
        lines = self._lines(grid.width)
        # Beside a caption, the words give way to the table.
        assert isinstance(self.parent, Widget)
        room = max(self.parent.size.height - BORDER_ROWS - HEADING_ROWS - len(self._lanes), 1)
        if len(lines) > room:
            last, ink = lines[room - 1]
            lines = [*lines[: room - 1], (f"{last.rpartition(' ')[0]} …", ink)]
        for y, (line, ink) in enumerate(lines):
            inside.put(1, y, line, ink)
        if self._verdict and self._verdict.has_any_front:
            self._draw_table(inside.window(1, len(lines)), self._verdict)

    def _draw_table(self, grid: Grid, verdict: Verdict) -> None:
        columns = _columns(verdict, self._beside_paper, grid.width)
        x = self._draw_titles(grid, verdict, grid.width - sum(column.width for column in columns))
        for column in columns:
            for y, heading in enumerate(column.headings):
                grid.put(x, y, heading, "muted")
            decides = column.measure in (verdict.front_measure, verdict.measure, "")
            for y, lane in enumerate(verdict.order, start=HEADING_ROWS):
                grid.put(x, y, column.cells[lane], "strong" if decides else "text")
            x += column.width
        for y, (texts, ink) in enumerate(_notes(verdict), start=HEADING_ROWS):
            grid.put(x, y, fitting_text(grid.width - x, [*texts, ""]), ink)

    def _draw_titles(self, grid: Grid, verdict: Verdict, room: int) -> int:
        """Return the width that they take."""
        lanes = tuple(self._lanes)
        colours = dict(zip(lanes, lane_colours(lanes), strict=True))
        numbers = [f"{number}. " for number in verdict.ranking.numbers.values()]
        numbers += ["–  " for _ in verdict.behind]
        titles = dict(zip(lanes, names_within(lanes, room - len(numbers[0])), strict=True))
        for key, lane in enumerate(lanes, start=1):
            # Behind its place, a lane's bare number would read as another place.
            if titles[lane].startswith(f"{key} "):
                titles[lane] = f"lane {key}"
        width = max(map(cell_len, titles.values()))
        for y, (number, lane) in enumerate(zip(numbers, verdict.order, strict=True), HEADING_ROWS):
            x = grid.put(0, y, number, "strong")
            grid.put(x, y, titles[lane], bold(lane_ink(colours[lane])))
        return x + width + 2
