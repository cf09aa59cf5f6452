"""Where everything on the board goes. It is worked out before anything is drawn."""

from typing import NamedTuple

from textual.geometry import Region, Size

from sim.comparison.lineup import DEFAULT_LANE_COUNT
from sim.fronts.base import Span
from tui.playback.frames import Frame
from tui.widgets.axis import Axis
from tui.widgets.big_number import number_width
from tui.widgets.looking import Looking
from tui.widgets.strip_chart import USUAL_COLUMNS, chart_columns

BORDERS = 2
STACKED_VIEWS = ("histogram", "trail")
# The lower panes' share of the height: below the lanes' bars, and below pictures of the front.
LOWER_SHARE = 0.47
LOWER_SHARE_BELOW_FRONTS = 0.38
MIN_LOWER_HEIGHT = 7
GOOD_LOWER_HEIGHT = 10
MIN_DETAILS_HEIGHT = 14
# With fewer rows, the trail does without the lower panes.
TRAIL_AND_PANES_HEIGHT = 43
# With fewer rows, the full table does without the headline.
LOW_HEIGHT = 24
# A lane needs a row of bars and a floor. With one more, two individuals stand twice as tall as one.
MIN_LANE_ROWS = 2
GOOD_LANE_ROWS = 3
MIN_LABEL_WIDTH = 19
MAX_LABEL_WIDTH = 38
# From so many rows on, the trail runs down from a histogram.
TRAIL_JOINS_ROWS = 8
MAX_HISTOGRAM_ROWS = 7
GENERATIONS_A_ROW = 2
# On a wide screen the settings get more cells than they need.
WIDTH_FOR_MARGINS = 140
MARGINS = 8
MIN_SPARKLINES_WIDTH = 25
MAX_TABLE_WIDTH_A_LANE = 24


class Stack(NamedTuple):
    """The lanes, one above the other, over one axis. Each has a label, a plot and a number."""

    lanes: int
    rows_each: int
    # 0 if the label stands above the plot.
    label_width: int
    plot_x: int
    plot_width: int
    # Within a lane's rows.
    plot_y: int
    # The floor included. One of the two may be 0.
    histogram_rows: int
    trail_rows: int


class Layout(NamedTuple):
    # By the name of each pane that is shown.
    regions: dict[str, Region]
    # None in the views that put fronts side by side.
    stack: Stack | None
    # How much of the past there is room for: columns of the sparklines, and generations.
    columns: int
    trail_depth: int


def lay_out(
    size: Size, frame: Frame, looking: Looking, settings_width: int, has_selection: bool
) -> Layout:
    regions = {}
    top = 0
    lacks_room = looking.has_details and size.height < LOW_HEIGHT
    if not (looking.is_toured or lacks_room):
        regions["headline"] = Region(0, 0, size.width, 1)
        top = 1
    lower_height = _lower_height(size.height - top, frame, looking, has_selection)
    upper = Region(0, top, size.width, size.height - top - lower_height)
    lower = Region(0, upper.bottom, size.width, lower_height)
    regions["population"] = upper
    if looking.has_details:
        regions["readings"], regions["table"] = lower.split_vertical(size.width // 2)
    elif lower_height:
        if size.width >= WIDTH_FOR_MARGINS:
            settings_width += MARGINS
        regions["settings"], others = lower.split_vertical(settings_width)
        table_width = _table_width(size.width, others.width, len(frame.lanes))
        regions["sparklines"], regions["table"] = others.split_vertical(others.width - table_width)

    stack = None
    if looking.view in STACKED_VIEWS:
        across, _ = looking.pair_in(frame)
        inside = Size(upper.width - BORDERS, upper.height - BORDERS)
        stack = _stack(inside, frame, frame.spans[across], is_trail=looking.view == "trail")
        if stack.label_width:
            regions["labels"] = Region(0, upper.y, stack.plot_x, upper.height)
    columns = USUAL_COLUMNS
    if "sparklines" in regions:
        columns = chart_columns(frame.lineup, regions["sparklines"].width - BORDERS)
    trail_depth = GENERATIONS_A_ROW * stack.trail_rows if stack else 0
    return Layout(regions, stack, columns, trail_depth)


def _lower_height(height: int, frame: Frame, looking: Looking, has_selection: bool) -> int:
    lanes = len(frame.lanes)
    is_stacked = looking.view in STACKED_VIEWS
    wanted = round(height * (LOWER_SHARE if is_stacked else LOWER_SHARE_BELOW_FRONTS))
    # On a tall screen, the lanes make better use of more rows.
    wanted = min(wanted, 8 + height // 4)
    if looking.has_details:
        return min(max(wanted, MIN_DETAILS_HEIGHT), height - BORDERS - MIN_LANE_ROWS)
    is_trail_alone = looking.view == "trail" and height < TRAIL_AND_PANES_HEIGHT
    # Beside a caption they need room for good lanes too, unless the table is in use.
    lane_rows = MIN_LANE_ROWS if has_selection else GOOD_LANE_ROWS
    room_for_all = BORDERS + lane_rows * max(lanes, DEFAULT_LANE_COUNT) + MIN_LOWER_HEIGHT
    is_tour_alone = looking.is_toured and height < min(room_for_all, LOW_HEIGHT)
    if (is_trail_alone or is_tour_alone) and not looking.is_editing:
        return 0
    if looking.view == "front" or (looking.view == "gaps" and frame.problem.has_many_objectives):
        return max(wanted, MIN_LOWER_HEIGHT)

    # Each lane gets the same whole number of rows, and the lower panes all that is left.
    rows = round((height - wanted - BORDERS) / lanes)
    if height - BORDERS - GOOD_LANE_ROWS * lanes >= GOOD_LOWER_HEIGHT:
        rows = max(rows, GOOD_LANE_ROWS)
    rows = max(rows, MIN_LANE_ROWS)
    return max(height - BORDERS - rows * lanes, MIN_LOWER_HEIGHT)


def _table_width(screen_width: int, room: int, lanes: int) -> int:
    """Share the room with the sparklines, which get half of a screen of 120 columns or more."""
    for_sparklines = MIN_SPARKLINES_WIDTH + (screen_width - 80) * 7 // 8
    for_sparklines = min(for_sparklines, screen_width // 2)
    return min(room - for_sparklines, BORDERS + max(lanes, 2) * MAX_TABLE_WIDTH_A_LANE)


def _stack(inside: Size, frame: Frame, span: Span, is_trail: bool) -> Stack:
    lanes = min(len(frame.lanes), max(inside.height // MIN_LANE_ROWS, 1))
    rows = inside.height // lanes
    room = inside.width - number_width(frame)

    # The label stands beside the plot if that leaves it room anyway, or if rows are short.
    plot_width = room - 1
    if rows <= GOOD_LANE_ROWS:
        plot_width = room - MIN_LABEL_WIDTH
    spare = room - Axis.fit(span, plot_width).cells
    label_width = min(spare, MAX_LABEL_WIDTH) if spare >= MIN_LABEL_WIDTH else 0
    plot_x = label_width + (spare - label_width + 1) // 2

    plot_y = 0 if label_width else 1
    if rows - plot_y > GOOD_LANE_ROWS + 1:
        # Tall lanes get an empty row between them.
        plot_y += 1
    plot_rows = rows - plot_y
    histogram_rows = plot_rows
    if is_trail:
        histogram_rows = 0
    elif plot_rows >= TRAIL_JOINS_ROWS:
        histogram_rows = min((plot_rows + 1) // 2, MAX_HISTOGRAM_ROWS)
    return Stack(
        lanes=lanes,
        rows_each=rows,
        label_width=label_width,
        plot_x=plot_x,
        plot_width=plot_width,
        plot_y=plot_y,
        histogram_rows=histogram_rows,
        trail_rows=plot_rows - histogram_rows,
    )
