"""Every measure of every lane, beside its best possible value."""

from collections.abc import Callable

from sim.problems.landscape import EVENNESS, Reading
from tui.playback.frames import LaneFrame
from tui.text.lanes import guarantee_texts, stage_texts, trouble_text
from tui.text.wording import fitted, reference_text, short, two_decimals
from tui.widgets.grid import Grid, Line, fitting, joined
from tui.widgets.pane import Pane, PaneData, draw_box


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else fitted(value, 9, 4 + 2 * (value > 10))


def _reading(title: str, reading: Reading, written: Callable[[float], str] = _number) -> Line:
    line: Line = [(f"{title} ", "muted"), (written(reading.value), "text")]
    if reading.best:
        line.append((f" (ideal {'–'.join(dict.fromkeys(map(_number, reading.best)))})", "muted"))
    return line


def _lines(lane: LaneFrame, width: int) -> list[Line]:
    measures = lane.measures
    landscape = lane.settings.landscape
    best = landscape.best_gap(lane.settings.population) if measures.reach == 1 else None
    title = landscape.gap_title
    median = measures.typical_gap
    typical = "" if median is None else f", typically {short(median)}"
    gaps: list[Line] = [
        [
            *_reading(name, Reading(measures.mei, (best, best) if best else None), short),
            (typical, "muted"),
        ]
        for name in (title, title.split()[-1].strip("()"))
    ]
    if measures.is_spreading:
        gaps = [[(text, "muted")] for text in stage_texts(measures)]
    lines = {
        name: _reading(
            landscape.measures[name], reading, two_decimals if name == "unevenness" else _number
        )
        for name, reading in measures.readings.items()
    }
    evenness = joined(lines.pop(name) for name in EVENNESS if name in lines)
    # It has no line of its own, so that three lanes fit a small screen.
    covered = lines.pop("covered", [])[:2]
    others = [[line, line[:2]] for line in lines.values()]
    others[-1].insert(0, joined([others[-1][0], covered]))
    return [fitting(width, options) for options in (*[[evenness]] * bool(evenness), gaps, *others)]


class Readings(Pane):
    def draw_data(self, grid: Grid, data: PaneData) -> None:
        lanes = data.frame.lanes
        width = grid.width - 4
        rows = 1 + len(_lines(lanes[0], width))
        shown = data.lanes_within((grid.height - 2) // rows)
        inside = draw_box(
            grid,
            "Measures",
            [data.scroll_note(shown)],
            [[(reference_text(lanes[0].measures.reference), "muted")]],
        )
        for place, index in enumerate(shown):
            name = data.name(index, width)
            measures = lanes[index].measures
            has_promise = measures.settings.landscape.is_whole and not measures.is_spreading
            promises = guarantee_texts(measures) if has_promise else [trouble_text(measures)]
            heads = [joined([name, [(text, "muted")]]) for text in promises]
            inside.put_phrases(0, place * rows, fitting(width + 1, [*heads, name]))
            for y, line in enumerate(_lines(lanes[index], width), start=place * rows + 1):
                inside.window(1, y).put_line(0, line)
