"""The one number by which a lane is judged, in digits that can be read across a hall."""

from typing import NamedTuple

from sim.reports.names import measure_title
from sim.reports.wording import short
from tui.playback.frames import Frame, LaneFrame
from tui.text.judging import wording_of
from tui.widgets.grid import Grid, bold, lane_ink

DIGIT_ROWS = 3
DIGIT_WIDTH = 3
MARGINS = 2
NOT_YET = "–"

_SHAPES = (
    "┏━┓ ╺┓  ╺━┓ ╺━┓ ╻ ╻ ┏━╸ ┏━╸ ╺━┓ ┏━┓ ┏━┓",
    "┃ ┃  ┃  ┏━┛  ━┫ ┗━┫ ┗━┓ ┣━┓   ┃ ┣━┫ ┗━┫",
    "┗━┛ ╺┻╸ ┗━╸ ╺━┛   ╹ ╺━┛ ┗━┛   ╹ ┗━┛ ╺━┛",
)
_FONT = {
    str(digit): [row[digit * (DIGIT_WIDTH + 1) :][:DIGIT_WIDTH] for row in _SHAPES]
    for digit in range(10)
}
_FONT["."] = [" ", " ", "▪"]


class MainNumber(NamedTuple):
    text: str
    ink: str


def number_title(frame: Frame) -> str:
    name = frame.spec.assessment.deciding_indicator
    if wording_of(frame.spec).marks_missing:
        return f"covered of {frame.problem.front.size:,}"
    return measure_title(frame.spec, name) if name else "widest gap"


def main_number(lane: LaneFrame) -> MainNumber:
    """Until a lane's gaps count, a small number would say little."""
    measures = lane.measures
    wording = wording_of(lane.spec)
    ink = bold(lane_ink(lane.colour))
    if measures.is_spreading and not wording.marks_missing:
        return MainNumber(NOT_YET, "muted")
    if name := lane.spec.assessment.deciding_indicator:
        return MainNumber(wording.write_main_value(measures.readings[name].value), ink)
    if lane.bound is not None and measures.mei > lane.bound:
        ink = "alert"
    return MainNumber(short(measures.mei), ink)


def number_width(frame: Frame) -> int:
    """Return the cells of the numbers' column. It does not change while the lanes run."""
    front = frame.problem.front
    smallest = min(lane.population for lane in frame.lineup)
    if best := front.best_gap(smallest):
        # Even Classic's gaps are rarely wider than this.
        typical = f"{min(6 * best, frame.problem.variables):02}"
    elif wording_of(frame.spec).marks_missing:
        typical = f"{front.size:02}"
    else:
        typical = "0.00"
    return len(_large(typical)[0]) + MARGINS


def _large(text: str) -> list[str]:
    return ["".join(_FONT[character][y] for character in text) for y in range(DIGIT_ROWS)]


def draw_number(grid: Grid, number: MainNumber, may_be_large: bool) -> None:
    """Write it at the grid's right edge: large if there is room, and else in its middle row."""
    rows = [number.text]
    if may_be_large and grid.height >= DIGIT_ROWS and set(number.text) <= _FONT.keys():
        large = _large(number.text)
        if len(large[0]) < grid.width:
            rows = large
    top = (grid.height - len(rows)) // 2
    for y, row in enumerate(rows, start=top):
        grid.put_right(grid.width - 1, y, row, number.ink)
