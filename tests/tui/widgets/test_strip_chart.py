"""The charts over time: a scale that fits the data, and ticks that are true."""

import re

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sim.comparison.presets import PRESETS
from tests.helpers.reading import column_height
from tui.widgets.grid import Grid
from tui.widgets.strip_chart import Strip, chart_columns, draw_strips, scale_of

LANES = PRESETS["default"].lineup(seed=1)
WIDTH = 20
COLUMNS = chart_columns(LANES, WIDTH)
# Where each mark stands within its row.
TICK_HEIGHTS = {"_": 0, "┤": 0.5, "▔": 1}


@st.composite
def charts(draw):
    unit = draw(st.sampled_from([1, 1, 0.001, 1000]))
    offset = draw(st.sampled_from([0, 0, 5000]))
    bound = None if offset else draw(st.none() | st.floats(1, 50).map(lambda x: round(x, 1)))
    strips = []
    for colour in range(3):
        top = draw(st.integers(1, 200))
        values = draw(st.lists(st.integers(1, top), min_size=COLUMNS, max_size=COLUMNS))
        values = (offset + np.array(values, float)) * (1 if bound else unit)
        strips.append(Strip(colour, values, values, bound))
    return strips, draw(st.integers(3, 40)), not offset


@given(charts())
def test_columns_and_ticks_are_on_one_true_scale(chart):
    strips, rows, is_from_zero = chart
    grid = Grid(WIDTH, rows)
    plots = draw_strips(grid, LANES, range(3), strips, is_from_zero)
    scale = scale_of(strips, rows, is_from_zero)
    assert sum(scale.rows) == rows
    for strip, plot in zip(strips, plots, strict=True):
        lines = grid.lines()[plot._top :][: plot.height]
        cells = [row[WIDTH - COLUMNS :] for row in grid.rows[plot._top :][: plot.height]]
        for x, value in enumerate(strip.highs):
            height = column_height(row[x][0] for row in cells)
            # A low value and a slight excess are raised to an eighth, so that they show.
            assert abs(scale.value_at(height) - value) <= scale.per_row / 4
            is_red = any(row[x][1] == "alert" for row in cells)
            assert is_red == (value > (strip.bound or np.inf))
        for level, line in enumerate(reversed(lines)):
            if tick := re.match(r" *([-\d.e]+)([_┤▔])", line):
                height = level + TICK_HEIGHTS[tick[2]]
                assert abs(scale.value_at(height) - float(tick[1])) <= 0.3 * scale.per_row
        # The axis ends within a row or so of the peak or the bound.
        top = max(strip.peak, strip.bound or 0)
        assert top <= scale.value_at(plot.height) <= top + 1.1 * scale.per_row + 1e-9 * top


def test_a_peak_of_20_above_the_default_bound_gets_no_scale_up_to_35():
    values = [np.array([peak], float) for peak in (20, 6, 5)]
    scale = scale_of([Strip(0, each, each, 202 / 23) for each in values], 14, is_from_zero=True)
    assert 20 <= scale.value_at(scale.needs[0]) < 23
    assert scale.height_of(5) > 1
