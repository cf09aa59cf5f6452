"""Every measure of every lane, beside its best possible value."""

from sim.indicators.base import Reading
from sim.indicators.table import INDICATORS
from sim.reports.names import gap_title
from sim.reports.wording import fitted, reference_text, short
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.text.lanes import guarantee_texts, stage_texts, trouble_text
from tui.widgets.box import draw_box
from tui.widgets.grid import Grid, Line, fitting, joined
from tui.widgets.lane_labels import name_line
from tui.widgets.pane import Pane, PaneData

# The same line in ever fewer words.
Choices = list[Line]


def _number(value: float) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return fitted(value, 9, max_digits=6 if value > 10 else 4)


def _value_line(title: str, text: str) -> Line:
    return [(f"{title} ", "muted"), (text, "text")]


def _ideal(reading: Reading, condition: str = "") -> Line:
    if reading.best is None:
        return []
    ends = dict.fromkeys(map(_number, reading.best))
    return [(f" (ideal {'–'.join(ends)}{condition})", "muted")]


def _indicator_line(lane: LaneFrame, name: str) -> Line:
    is_main = name == lane.spec.assessment.deciding_indicator
    write = wording_of(lane.spec).write_main_value if is_main else _number
    reading = lane.measures.readings[name]
    # Gaps that are all equal can differ by rounding.
    value = round(reading.value, 12) if INDICATORS[name].describes_gaps else reading.value
    text = f"≈{value:.3g}" if reading.is_approximate else write(value)
    return _value_line(INDICATORS[name].title, text)


def _gap_choices(lane: LaneFrame) -> Choices:
    measures = lane.measures
    if measures.is_spreading:
        return [[(text, "muted")] for text in stage_texts(measures)]
    notes: Line = []
    best = lane.problem.front.best_gap(lane.spec.population)
    if best and measures.reach == 1:
        notes += _ideal(Reading(measures.mei, (best, best)))
    if measures.typical_gap is not None:
        notes.append((f", typically {short(measures.typical_gap)}", "muted"))
    wording = wording_of(lane.spec)
    titles = (gap_title(lane.spec), wording.short_gap_title)
    return [_value_line(title, short(measures.mei)) + notes for title in titles]


def _lines(lane: LaneFrame, width: int, is_any_spreading: bool) -> list[Line]:
    readings = lane.measures.readings
    of_gaps = lane.spec.assessment.gap_indicators
    lines: list[Choices] = []
    if of_gaps:
        lines.append([joined(_indicator_line(lane, name) for name in of_gaps)])
    lines.append(_gap_choices(lane))
    for name, reading in readings.items():
        if name in of_gaps:
            continue
        line = _indicator_line(lane, name)
        if name == "covered":
            # It has no line of its own, so that three lanes fit a small screen.
            lines[-1].insert(0, joined([lines[-1][0], line]))
        else:
            # A lane that lacks an extreme can do better than the others' ideal.
            ideal = _ideal(reading, " with both ends" if is_any_spreading else "")
            lines.append([line + ideal, line])
    return [fitting(width, choices) for choices in lines]


def _notes(lane: LaneFrame) -> list[str]:
    """Return what stands beside the lane's name, in ever fewer words."""
    if lane.spec.assessment.waits_for_extremes and not lane.measures.is_spreading:
        return guarantee_texts(lane.measures)
    return [trouble_text(lane.measures)]


class Readings(Pane):
    def draw_data(self, grid: Grid, data: PaneData) -> None:
        lanes = data.frame.lanes
        width = grid.width - 4
        is_any_spreading = any(lane.measures.is_spreading for lane in lanes)
        lines = [_lines(lane, width, is_any_spreading) for lane in lanes]
        rows = 1 + len(lines[0])
        shown = data.lanes_within((grid.height - 2) // rows)
        reference: Line = [(reference_text(lanes[0].measures.reference), "muted")]
        inside = draw_box(grid, "Measures", [data.scroll_note(shown)], [reference])
        for place, index in enumerate(shown):
            name = name_line(data, index, width)
            headings = [joined([name, [(note, "muted")]]) for note in _notes(lanes[index])]
            inside.put_phrases(0, place * rows, fitting(width + 1, [*headings, name]))
            for y, line in enumerate(lines[index], start=place * rows + 1):
                inside.window(1, y).put_line(0, line)
