"""The conclusion over many seeds, and each lane's place by every measure."""

from textwrap import wrap

from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict, verdicts
from tui.text import verdict as words
from tui.text.experiment_report import failure_lines
from tui.text.judging import measure_title
from tui.text.lanes import lane_colours
from tui.text.questions import answers
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, bold, fitting_text, lane_ink
from tui.widgets.pane import draw_box, shortened

MARGINS = 4
FAILURE_LINES = 3
ORDINALS = ("1st", "2nd", "3rd", "4th", "5th", "6th")


def _column(verdict: Verdict, measure: str) -> list[str]:
    """Its heading, and its cells in the order of the measure that decides."""
    ranking = verdict.rankings[measure]
    cells = words.score_texts(ranking.places, measure)
    if measure != verdict.measure:
        numbered = zip(cells, words.place_numbers(ranking.places), strict=True)
        cells = [f"{cell} ({ORDINALS[number - 1]})" for cell, number in numbered]
    by_lane = dict(zip(ranking.order, cells, strict=True))
    return [measure_title(verdict.cells[0], measure), *(by_lane[e] for e in verdict.ranking.order)]


class VerdictPane(Canvas):
    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self._verdict: Verdict | None = None
        self._lanes = list(summary.cells)
        self._is_complete = False
        self._failures: list[str] = []

    def show(self, summary: Summary) -> None:
        self._is_complete = summary.is_complete
        self._verdict = next(iter(verdicts(summary)), None) if summary.is_complete else None
        self._failures = failure_lines(summary)
        self._fit()
        self.redraw()

    def on_resize(self) -> None:
        self._fit()

    def _fit(self) -> None:
        sentences = self._sentences(self.size.width or self.app.size.width)
        self.styles.height = len(sentences) + 1 + len(self._lanes) + 2

    def _sentences(self, width: int) -> list[tuple[str, str]]:
        room = max(width - MARGINS, 20)
        lines = [(line, ink) for text, ink in self._findings() for line in wrap(text, room)]
        if self._failures:
            first = f"The first run that failed: {self._failures[0]}"
            shown = wrap(first, room, max_lines=FAILURE_LINES, placeholder=" …")
            lines += [(line, "alert") for line in shown]
        return lines

    def _findings(self) -> list[tuple[str, str]]:
        if not self._is_complete:
            return [("It comes when all runs are done.", "muted")]
        if self._verdict is None:
            return [("There is none, because no seed was finished by all lanes.", "strong")]
        texts = [(answer, "strong") for answer in answers(self._verdict)]
        texts.append((words.conclusion(self._verdict), "text" if texts else "strong"))
        return texts + [(caveat, "text") for caveat in words.caveats(self._verdict)]

    def draw(self, grid: Grid) -> None:
        legend = f"medians over the seeds; {words.METHOD}"
        inside = draw_box(grid, "Verdict", legend=[[(legend, "muted")]])
        sentences = self._sentences(grid.width)
        for y, (line, ink) in enumerate(sentences):
            inside.put(1, y, line, ink)
        if self._verdict:
            self._draw_table(inside.window(1, len(sentences)), self._verdict)

    def _draw_table(self, grid: Grid, verdict: Verdict) -> None:
        titles = words.titles_of(verdict)
        order = verdict.ranking.order
        columns = {measure: _column(verdict, measure) for measure in verdict.rankings}
        widths = {measure: max(map(len, column)) + 2 for measure, column in columns.items()}
        room = min(max(map(len, titles.values())), grid.width - sum(widths.values()) - 3)
        colours = dict(zip(self._lanes, lane_colours(self._lanes), strict=True))
        numbered = zip(words.place_numbers(verdict.ranking.places), order, strict=True)
        for y, (number, lane) in enumerate(numbered, start=1):
            x = grid.put(0, y, f"{number}. ", "strong")
            grid.put(x, y, shortened(titles[lane], room), bold(lane_ink(colours[lane])))
        x += room + 2
        for measure, column in columns.items():
            for y, cell in enumerate(column):
                ink = "strong" if measure == verdict.measure else "text"
                grid.put(x, y, cell, ink if y else "muted")
            x += widths[measure]
        for y, (_, _, lead) in enumerate(verdict.ranking.places, start=1):
            if lead:
                texts = [*words.lead_texts(lead, verdict.measure, titles[order[y]]), ""]
                grid.put(
                    x, y, fitting_text(grid.width - x, texts), "text" if lead.is_clear else "muted"
                )
