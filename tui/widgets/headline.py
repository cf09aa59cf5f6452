"""The one sentence that says what is going on, and the offer of the tour."""

from tui.playback.frames import Frame
from tui.text.individuals import turnover_texts
from tui.text.lanes import headlines
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, fitting, fitting_text, width_of
from tui.widgets.pane import key_hint

_OFFERS = [
    key_hint("g", text, "ask_app('tour')") for text in ("explains it from the start", "tour")
]


class Headline(Canvas):
    _sentences = [""]

    def show(self, frame: Frame) -> None:
        lanes = frame.lanes
        self._sentences = headlines(
            [lane.measures for lane in lanes], [lane.title for lane in lanes], frame.standing
        )
        turnovers = [
            [f"{lane.title}: {text}" for text in turnover_texts(frame.problem, lane.turnover)]
            for lane in lanes
            if lane.turnover
        ]
        self._sentences = list(map(" ".join, zip(*turnovers, strict=True))) or self._sentences
        self.redraw()

    def draw(self, grid: Grid) -> None:
        text = grid.window(1, 0, grid.width - 2)
        least = width_of(_OFFERS[-1]) + 2
        # Wrapping loses up to a word a line.
        room = text.width * text.height - least - 12 * (text.height - 1)
        text.put_paragraph(fitting_text(room, self._sentences))
        offer = fitting(text.width - len(grid.lines()[-1].rstrip()) - 1, _OFFERS)
        text.put_phrases(text.width - width_of(offer), text.height - 1, offer)
