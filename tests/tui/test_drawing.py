import numpy as np
import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from sim.fronts.base import Span
from sim.reports.wording import bound_text, plain
from tui.terminal.ascii import to_ascii
from tui.terminal.budget import Budget
from tui.terminal.colours import without_repeated_colours
from tui.terminal.link import Link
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


@pytest.mark.parametrize(("bound", "text"), [(202 / 23, "8.8"), (8.96, "8.9"), (1.0, "1")])
def test_a_bound_never_reads_as_the_next_whole_number(bound, text):
    assert bound_text(bound) == text


@given(st.characters(min_codepoint=0xA0, exclude_categories=["Cs"]))
def test_ascii_stand_ins_keep_the_width(character):
    assert to_ascii(character).isascii()
    assert len(to_ascii(character)) == cell_len(character)


def test_control_characters_become_visible():
    assert plain("a\x1b[2J\x9b\u202eé") == "a\\x1b[2J\\x9b\\u202eé"


codes = st.sampled_from(["0", "1", "7", "31", "92", "44", "38;5;1", "1;38;2;0;7;1;48;5;0"])
pieces = st.one_of(codes.map("\x1b[{}m".format), st.sampled_from(["a", " H", "\n", "\x1b[2;3H"]))


@given(st.lists(pieces).map("".join))
def test_dropping_colour_codes_keeps_the_picture(output):
    def picture(text):
        screen = pyte.Screen(10, 4)
        pyte.Stream(screen).feed(text + "z")
        return [[screen.buffer[y][x] for x in range(10)] for y in range(4)]

    assert picture(without_repeated_colours(output)) == picture(output)


def test_a_budget_allows_a_burst_and_then_its_rate(monkeypatch):
    now = total = 0
    monkeypatch.setattr("tui.terminal.budget.monotonic", lambda: now)
    budget = Budget(lambda: total, rate=10, burst=50)
    now = 1000
    assert budget.delay() == 0
    total = 80
    assert budget.delay() == 3
    now = 1003
    assert budget.delay() == 0


@pytest.mark.parametrize(
    ("seconds_a_frame", "lost"), [(0.05, ()), (1, ()), (4, ()), (0.05, (5, 9))]
)
def test_a_link_of_any_speed_drains_and_recovers_from_lost_answers(
    monkeypatch, seconds_a_frame, lost
):
    now = 0
    monkeypatch.setattr("tui.terminal.link.monotonic", lambda: now)
    link, arrivals, sent_at = Link(), [], []
    for tick in range(1200):
        now = tick / 10
        while arrivals and arrivals[0] <= now:
            arrivals.pop(0)
            if len(sent_at) not in lost:
                link.note_answer()
        if link.has_room(urgent=False):
            link.note_probe()
            sent_at.append(now)
            arrivals.append(max([now, *arrivals]) + seconds_a_frame)
    assert len(arrivals) <= 1
    assert sum(time >= 100 for time in sent_at) >= 0.8 * 20 / max(seconds_a_frame, 0.1)
