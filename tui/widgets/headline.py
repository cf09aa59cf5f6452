"""The one sentence that says what is going on, and the offer of the tour."""

from rich.cells import cell_len

from sim.reports.wording import capitalised
from tui.playback.frames import Frame
from tui.text.individuals import turnover_texts
from tui.text.lanes import headlines
from tui.widgets.box import key_hint
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, fitting, fitting_text, width_of

_TOUR_OFFER = key_hint("g", "tour", "ask_app('tour')")


class Headline(Canvas):
    # The same sentence in ever fewer words.
    _sentences = [""]

    def show(self, frame: Frame) -> None:
        measures = [lane.measures for lane in frame.lanes]
        titles = [lane.title for lane in frame.lanes]
        numbers = [f"lane {number}" for number in range(1, len(titles) + 1)]
        sentences = _turnovers(frame)
        if not sentences:
            sentences = headlines(measures, titles, frame.standing)
            # Long titles give way to the lanes' numbers.
            sentences.append(capitalised(headlines(measures, numbers, frame.standing)[-1]))
        if sentences != self._sentences:
            self._sentences = sentences
            self.redraw()

    def draw(self, grid: Grid) -> None:
        line = grid.window(1, 0, width=grid.width - 2)
        sentence = fitting_text(line.width - width_of(_TOUR_OFFER) - 2, self._sentences)
        line.put_line(0, [(sentence, "text")])
        offer = fitting(line.width - cell_len(sentence) - 2, [_TOUR_OFFER, []])
        line.put_phrases(line.width - width_of(offer), 0, offer)


def _turnovers(frame: Frame) -> list[str]:
    """Say who was born and who went, in the lanes that have just made one offspring."""
    by_lane = []
    for lane in frame.lanes:
        if lane.turnover:
            texts = turnover_texts(frame.problem, lane.turnover)
            by_lane.append([f"{lane.title}: {text}" for text in texts])
    sentences = [" ".join(texts) for texts in zip(*by_lane, strict=True)]
    return [*sentences, "+ was born, × went."] if sentences else []
