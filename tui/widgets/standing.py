"""The line that says how a lane stands."""

from collections.abc import Sequence

from sim.indicators.base import Indicator
from sim.indicators.table import INDICATORS
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.text.lanes import guarantee_texts, stage_texts, trouble_text
from tui.text.wording import count_of, short
from tui.widgets.grid import Line, joined
from tui.widgets.pane import BREAK_MARK

WORDINGS = 5
_GUARANTEE_INKS = {"broken": "alert", "not proven": "muted"}


def standing(lane: LaneFrame, brevity: int) -> Line:
    """`brevity` goes from the fullest wording at 0 to the briefest at `WORDINGS` − 1."""
    measures = lane.measures
    deciding = lane.spec.assessment.deciding_indicator
    if deciding == "covered":
        parts = _led_by_coverage(lane, brevity)
    elif measures.is_spreading:
        parts = [[(_chosen(stage_texts(measures), brevity), "muted")]]
    elif deciding:
        parts = _led_by_indicator(lane, deciding, brevity)
    else:
        parts = [_led_by_gap(lane, brevity)]
    if brevity < 3 and (trouble := trouble_text(measures)):
        parts.append([(trouble, "alert")])
    return joined(parts)


def _chosen(texts: Sequence[str], brevity: int) -> str:
    return texts[min(brevity, len(texts) - 1)]


def _led_by_gap(lane: LaneFrame, brevity: int) -> Line:
    measures = lane.measures
    line: Line = [(f"{wording_of(lane.spec).gap_title} ", "muted")]
    # Padded, so that what follows does not jump about with the number of digits.
    if lane.bound is not None and measures.mei > lane.bound:
        line.append((f"{short(measures.mei)}!".ljust(3), "alert"))
    else:
        line.append((short(measures.mei).ljust(3), "strong"))
    if brevity < 2:
        typical = "" if measures.typical_gap is None else f"typically {short(measures.typical_gap)}"
        line.append((f"  {typical:<12}", "muted"))
    if brevity < 3:
        space = "  " if brevity < 2 else " "
        promise = _chosen(guarantee_texts(measures), brevity)
        line.append((space + promise, _GUARANTEE_INKS.get(measures.guarantee.state, "text")))
    return line


def _led_by_coverage(lane: LaneFrame, brevity: int) -> list[Line]:
    measures = lane.measures
    size = lane.problem.front.size
    covered = measures.readings["covered"].value
    parts: list[Line] = [[("covered ", "muted"), (f"{covered:,} of {size:,}", "strong")]]
    if measures.extremes_found_at is not None and brevity < 3:
        generation = f"gen {measures.extremes_found_at:,}"
        text = f"first held all in {generation}" if brevity == 0 else f"all in {generation}"
        parts.append([(text, "text")])
    return parts


def _led_by_indicator(lane: LaneFrame, name: str, brevity: int) -> list[Line]:
    measures = lane.measures
    wording = wording_of(lane.spec)
    value = wording.write_main_value(measures.readings[name].value)
    parts: list[Line] = [[(f"{INDICATORS[name].title} ", "muted"), (value, "strong")]]
    if brevity < 4:
        width = short(measures.mei)
        if measures.gap in lane.coverage.breaks:
            width += BREAK_MARK
        title = wording.short_gap_title if brevity == 3 else wording.gap_title
        parts.append([(f"{title} ", "muted"), (width.ljust(6), "text")])
    if brevity == 0 and measures.typical_gap is not None:
        parts.append([(f"typically {short(measures.typical_gap):<6}", "muted")])
    if brevity < 3:
        indicators = lane.spec.assessment.indicators.values()
        parts += [_key_reading(lane, each, brevity) for each in indicators if each.short_title]
    if brevity < 4 and (breaks := len(lane.coverage.breaks)):
        parts.append([(count_of(breaks, "break"), "text")])
    return parts


def _key_reading(lane: LaneFrame, indicator: Indicator, brevity: int) -> Line:
    reading = lane.measures.readings[indicator.name]
    title = indicator.title if brevity < 2 else indicator.short_title
    text = short(reading.value)
    if reading.best:
        text += f" of {short(reading.best[0])}"
    return [(f"{title} ", "muted"), (text, "text")]
