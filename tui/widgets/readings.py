"""Every measure of every lane, beside its best possible value."""

from sim.problems.landscape import Reading
from tui.playback.frames import LaneFrame
from tui.text.lanes import guarantee_texts, stage_texts
from tui.text.wording import decimal, short
from tui.widgets.grid import Grid, Line, fitting, joined
from tui.widgets.pane import Pane, Sight, draw_box


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else decimal(value)


def _reading(reading: Reading) -> Line:
    line: Line = [(f"{reading.title} ", "muted"), (_number(reading.value), "text")]
    if reading.best:
        line.append((f" (best {'–'.join(dict.fromkeys(map(_number, reading.best)))})", "muted"))
    return line


def _lines(lane: LaneFrame, width: int) -> list[Line]:
    measures, landscape = lane.measures, lane.settings.landscape
    best = landscape.best_gap(lane.settings.population) if measures.reach == 1 else None
    title, typical = landscape.gap_title, f", typically {short(measures.median_mei or 0)}"
    gaps: list[Line] = [
        [*_reading(Reading(name, measures.mei, (best, best) if best else None)), (typical, "muted")]
        for name in (title, title.split()[-1].strip("()"))
    ]
    if measures.is_spreading:
        gaps = [[(text, "muted")] for text in stage_texts(measures)]
    others = [[line, line[:2]] for line in map(_reading, measures.readings.values())]
    return [fitting(width, options) for options in (gaps, *others)]


class Readings(Pane):
    def draw_sight(self, grid: Grid, sight: Sight) -> None:
        lanes, width = sight.frame.lanes, grid.width - 4
        rows = 2 + len(lanes[0].measures.readings)
        shown = sight.lanes_within((grid.height - 2) // rows)
        inside = draw_box(grid, "Measures", [sight.scroll_note(shown)])
        for place, index in enumerate(shown):
            name, measures = sight.name(index, width), lanes[index].measures
            promises = [] if measures.is_spreading else guarantee_texts(measures)
            heads = [joined([name, [(text, "muted")]]) for text in promises]
            inside.put_phrases(0, place * rows, fitting(width + 1, [*heads, name]))
            for y, line in enumerate(_lines(lanes[index], width), start=place * rows + 1):
                inside.window(1, y).put_line(0, line)
