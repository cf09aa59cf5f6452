"""The one sentence that says what is going on, and the offer of the tour."""

from tui.playback.frames import Frame
from tui.text.individuals import turnover_texts
from tui.text.lanes import headlines
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, fitting, fitting_text, width_of
from tui.widgets.pane import key_hint

_FULL_OFFER = key_hint("g", "explains it from the start", "ask_app('tour')")
_SHORT_OFFER = key_hint("g", "tour", "ask_app('tour')")
# Wrapping loses up to a word a line.
WORD_WIDTH = 12


class Headline(Canvas):
    # The same sentence in ever fewer words.
    _sentences = [""]

    def show(self, frame: Frame) -> None:
        measures = [lane.measures for lane in frame.lanes]
        titles = [lane.title for lane in frame.lanes]
        self._sentences = _turnovers(frame) or headlines(measures, titles, frame.standing)
        self.redraw()

    def draw(self, grid: Grid) -> None:
        text = grid.window(1, 0, width=grid.width - 2)
        kept_for_offer = width_of(_SHORT_OFFER) + 2
        lost_to_wrapping = WORD_WIDTH * (text.height - 1)
        room = text.width * text.height - kept_for_offer - lost_to_wrapping
        text.put_paragraph(fitting_text(room, self._sentences))
        last_line = grid.lines()[-1].rstrip()
        offer = fitting(text.width - len(last_line) - 1, [_FULL_OFFER, _SHORT_OFFER])
        text.put_phrases(text.width - width_of(offer), text.height - 1, offer)


def _turnovers(frame: Frame) -> list[str]:
    """Say who was born and who went, in the lanes that have just made one offspring."""
    by_lane = []
    for lane in frame.lanes:
        if lane.turnover:
            texts = turnover_texts(frame.problem, lane.turnover)
            by_lane.append([f"{lane.title}: {text}" for text in texts])
    return [" ".join(texts) for texts in zip(*by_lane, strict=True)]
