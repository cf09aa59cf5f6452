"""The ranking of the lanes over many seeds."""

from sim.experiments.summary import Summary
from tui.text.lanes import lane_colours, lane_titles
from tui.text.verdict import METHOD, lead_texts, place_numbers, score_text
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, bold, fitting_text, lane_ink
from tui.widgets.pane import draw_box, shortened

LONGEST_TITLE = 28


class Verdict(Canvas):
    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self.summary = summary
        self.styles.height = len(summary.cells) + 2

    def draw(self, grid: Grid) -> None:
        lanes = list(self.summary.cells)
        inside = draw_box(grid, "Verdict, best first", legend=[[(METHOD, "muted")]])
        if not self.summary.is_complete:
            inside.put(1, 0, "It comes when all runs are done.", "muted")
            return
        titles = dict(zip(lanes, lane_titles(lanes), strict=True))
        colours = dict(zip(lanes, lane_colours(lanes), strict=True))
        places = self.summary.ranking(lanes)
        width = min(max(map(len, titles.values())), LONGEST_TITLE + grid.width - 80)
        scores = [score_text(place.score) for place in places]
        for y, (number, place) in enumerate(zip(place_numbers(places), places, strict=True)):
            title = shortened(titles[place.settings], width).ljust(width)
            x = inside.put(1, y, f"{number}. ", "strong")
            x = inside.put(x, y, title, bold(lane_ink(colours[place.settings])))
            x = inside.put(x + 1, y, scores[y].rjust(max(map(len, scores))), "strong") + 2
            if place.lead:
                texts = lead_texts(place.lead, titles[places[y + 1].settings])
                ink = "text" if place.lead.is_clear else "muted"
                inside.put(x, y, fitting_text(inside.width - x, texts), ink)
