"""The line that says how a lane stands."""

from collections.abc import Sequence

from tui.playback.frames import LaneFrame
from tui.text.lanes import guarantee_texts, stage_texts, trouble_text
from tui.text.wording import count_of, short, two_decimals
from tui.widgets.grid import Line, joined
from tui.widgets.pane import BREAK_MARK

WORDINGS = 5


def standing(lane: LaneFrame, brevity: int) -> Line:
    """From the fullest wording at 0 to the briefest at `WORDINGS` − 1."""
    measures = lane.measures
    trouble = trouble_text(lane.measures)
    if measures.is_spreading:
        line: Line = [(_chosen(stage_texts(measures), brevity), "muted")]
    else:
        line = (_of_gaps if lane.settings.landscape.is_whole else _of_evenness)(lane, brevity)
    return joined([line, [(trouble, "alert")] if trouble and brevity < 3 else []])


def _chosen(texts: Sequence[str], brevity: int) -> str:
    return texts[min(brevity, len(texts) - 1)]


def _of_gaps(lane: LaneFrame, brevity: int) -> Line:
    measures = lane.measures
    is_above = lane.bound is not None and measures.mei > lane.bound
    # Padded, so that what follows does not jump about with the number of digits.
    width = f"{short(measures.mei)}{'!' * is_above}".ljust(3)
    line: Line = [(f"{lane.settings.landscape.gap_title} ", "muted")]
    line.append((width, "alert" if is_above else "strong"))
    if brevity < 2:
        typical = "" if measures.typical_gap is None else f"typically {short(measures.typical_gap)}"
        line.append((f"  {typical:<12}", "muted"))
    if brevity < 3:
        is_proven = measures.guarantee.state != "not proven"
        ink = "alert" if measures.guarantee.state == "broken" else "text" if is_proven else "muted"
        promise = _chosen(guarantee_texts(measures), brevity)
        line.append((f"{'  ' if brevity < 2 else ' '}{promise}", ink))
    return line


def _of_evenness(lane: LaneFrame, brevity: int) -> Line:
    measures = lane.measures
    landscape = lane.settings.landscape
    unevenness, breaks = lane.coverage.evenness
    parts: list[Line] = [[("unevenness ", "muted"), (two_decimals(unevenness), "strong")]]
    if brevity < 4:
        width = short(measures.mei) + BREAK_MARK * (measures.gap in lane.coverage.breaks)
        title = "gap" if brevity == 3 else landscape.gap_title
        parts.append([(f"{title} ", "muted"), (width.ljust(6), "text")])
    if brevity == 0 and measures.typical_gap is not None:
        parts.append([(f"typically {short(measures.typical_gap):<6}", "muted")])
    if brevity < 3 and landscape.key_measure:
        value, best = measures.readings[landscape.key_measure]
        title = landscape.measures[landscape.key_measure] if brevity < 2 else "k"
        parts.append(
            [
                (f"{title} ", "muted"),
                (short(value) + (f" of {short(best[0])}" if best else ""), "text"),
            ]
        )
    if brevity < 4 and breaks:
        parts.append([(count_of(breaks, "break"), "text")])
    return joined(parts)
