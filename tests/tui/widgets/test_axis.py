from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sim.fronts.base import Span
from tests.helpers.driving import SETTINGS, running
from tui.widgets.axis import Axis


@given(
    st.integers(2, 100_000),
    st.integers(20, 300),
    st.integers(0, 14),
    st.floats(0, 1),
    st.booleans(),
)
def test_a_full_front_draws_as_a_flat_histogram(bits, width, zoom, share, whole_cells):
    axis = Axis.fit(Span(0, bits, whole=True), width, zoom, round(share * bits), whole_cells)
    counts = axis.counts(np.arange(bits + 1))
    assert set(counts[:-1]) <= {axis.per_bar}
    assert counts[-1] >= 1
    assert axis.cells <= width
    assert axis.shows(round(share * bits))
    assert zoom or counts.sum() == bits + 1


@given(st.integers(2, 5000), st.integers(20, 300))
def test_more_room_never_gives_a_coarser_picture(bits, width):
    narrow, wide = (Axis.fit(Span(0, bits, whole=True), cells) for cells in (width, width + 1))
    assert wide.per_bar <= narrow.per_bar


async def test_zoom_reaches_one_value_a_cell_at_the_widest_gap():
    async with running(
        settings=replace(SETTINGS, bits=601, population=76), generation=8000
    ) as session:
        pane = session.app.main.board
        await session.press("z", "z", "z")
        assert (pane.axis.per_bar, pane.axis.pitch) == (1, 2)
        left, right, _ = session.app.frame.lanes[0].measures.gap
        assert pane.axis.shows(left)
        assert pane.axis.shows(right)
        await session.press("Z", "Z", "Z")
        await session.until("3 values a bar")
