"""A lane's name, and the notes beside it on what it does and how it stands."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from sim.reports.wording import bound_text, count_of, short
from tui.playback.frames import Frame, LaneFrame
from tui.text.judging import wording_of
from tui.text.lanes import guarantee_texts, stage_texts, summaries, trouble_text
from tui.widgets.grid import Grid, Line, bold, fitting, joined, width_of
from tui.widgets.names import shortened
from tui.widgets.pane import BREAK_MARK, PaneData, ink_of

# The same line in ever fewer words.
Note = list[Line]
# The mark of the chosen lane, its key and a space.
INDENT = 3
# Only so wide a line says what its lane does.
SUMMARY_WIDTH = 66
_GUARANTEE_INKS = {"broken": "alert", "not proven": "muted"}


def _note(texts: Sequence[str], ink: str = "muted") -> Note:
    return [[(text, ink)] for text in texts]


def _valued(title: str, value: str) -> Line:
    return [(f"{title} ", "muted"), (value, "text")]


def standing_notes(frame: Frame, lane: LaneFrame, is_brief: bool = False) -> Iterator[Note]:
    """Yield what there is to say besides the main number, the most important first."""
    measures = lane.measures
    assessment = lane.spec.assessment
    if trouble := trouble_text(measures):
        first, _, _ = trouble.partition(", ")
        yield _note([trouble, first], "alert")
    if wording_of(lane.spec).marks_missing:
        if (since := measures.extremes_found_at) is not None:
            yield _note([f"first held all in generation {since:,}", f"all in gen {since:,}"])
    elif measures.is_spreading:
        yield _note(stage_texts(measures))
    elif assessment.deciding_indicator:
        if not is_brief:
            yield from _notes_on_real_gaps(lane)
    else:
        ink = _GUARANTEE_INKS.get(measures.guarantee.state, "text")
        texts = guarantee_texts(measures)
        has_own_bound = any(other.bound != lane.spec.bound for other in frame.lineup)
        if lane.bound and has_own_bound and measures.guarantee.state == "not proven":
            own_bound = f"its bound is {bound_text(lane.bound)}"
            texts = [f"{own_bound} · no guarantee", own_bound, f"bound {bound_text(lane.bound)}"]
        if lane.problem.has_bound:
            yield _note(texts, ink)
        if measures.typical_gap is not None:
            yield _note([f"typically {short(measures.typical_gap)}"])


def _notes_on_real_gaps(lane: LaneFrame) -> Iterator[Note]:
    measures = lane.measures
    width = short(measures.mei)
    if measures.gap in lane.coverage.breaks:
        width += BREAK_MARK
    yield [_valued("widest gap", width), _valued("gap", width)]
    for indicator in lane.spec.assessment.indicators.values():
        if indicator.short_title:
            reading = measures.readings[indicator.name]
            text = short(reading.value)
            if reading.best:
                text += f" of {short(reading.best[0])}"
            yield [_valued(indicator.title, text), _valued(indicator.short_title, text)]
    if breaks := len(lane.coverage.breaks):
        yield _note([count_of(breaks, "break")])


def _ever_shorter(frame: Frame, index: int) -> list[str]:
    """Return a lane's suffix, and then ever fewer of the parts in which it is unlike the first."""
    lane = frame.lanes[index]
    parts = lane.traits
    if index > 0:
        parts = tuple(part for part in parts if part not in frame.lanes[0].traits) or parts
    return [lane.suffix, *(" ".join(parts[:count]) for count in range(len(parts), 0, -1))]


def name_line(data: PaneData, index: int, width: int, with_suffix: bool = True) -> Line:
    """Return a lane's key and its title, marked if it is the chosen one. A click chooses it."""
    lane = data.frame.lanes[index]
    variant = lane.spec.variant
    room = width - INDENT
    # The suffix loses its parts before the variant loses any of its name.
    suffixes = _ever_shorter(data.frame, index) if with_suffix else []
    options = [
        f"{title} {suffix}".rstrip()
        for suffix in [*suffixes, ""]
        for title in (variant.title, variant.brief_title)
    ]
    title = next((each for each in options if cell_len(each) <= room), options[-1])
    action = f"choose({index})"
    is_marked = index == data.chosen and len(data.frame.lanes) > 1
    return [
        ("▸" if is_marked else " ", "strong", action),
        (f"{index + 1} ", "key", action),
        (shortened(title, room), bold(ink_of(lane)), action),
    ]


def _all_that_fit(notes: Sequence[Note], width: int) -> Line:
    """Return as many of the notes as fit in one line, in as many words as fit."""
    for count in range(len(notes), 0, -1):
        for brevity in range(max(map(len, notes))):
            chosen = [note[min(brevity, len(note) - 1)] for note in notes[:count]]
            line = joined(reversed(chosen), " · ")
            if width_of(line) <= width:
                return line
    return []


def draw_label_line(grid: Grid, data: PaneData, index: int, is_brief: bool = False) -> None:
    """Write a lane's name and what it does at the left, and how it stands at the right.

    In brief it has no numbers, because the lane's main number follows in the same line.
    """
    lane = data.frame.lanes[index]
    x = grid.put_phrases(0, 0, name_line(data, index, grid.width)) + 1
    summary = _note(summaries(lane.spec) if grid.width >= SUMMARY_WIDTH else [""])
    notes = list(standing_notes(data.frame, lane, is_brief))
    room = grid.width - x - 1
    # The notes are cut short for the summary's sake, but the first of them never goes.
    standing = _all_that_fit(notes, room - width_of(summary[0]) - 1) or _all_that_fit(notes, room)
    grid.put_phrases(x, 0, fitting(room - width_of(standing) - 1, [*summary, []]))
    grid.put_phrases(grid.width - width_of(standing), 0, standing)


def draw_label_block(grid: Grid, data: PaneData, index: int, name_width: int) -> int:
    """Write a lane's name, and below it a note to a row. Return the column after the name."""
    lane = data.frame.lanes[index]
    room = grid.width - INDENT
    name = name_line(data, index, name_width)
    summary = _note(summaries(lane.spec))
    notes = list(standing_notes(data.frame, lane))
    if grid.height > 1 and lane.suffix and not name[-1][0].endswith(lane.suffix):
        name = name_line(data, index, name_width, with_suffix=False)
        notes.insert(0, _note(_ever_shorter(data.frame, index), ink_of(lane)))
    elif grid.height > 2 or not notes:
        notes.insert(0, summary)
    name_end = grid.put_phrases(0, 0, name)
    lines = [fitting(room, [*note, []]) for note in notes]
    for y, line in enumerate(filter(None, lines), start=1):
        if y < grid.height:
            grid.put_phrases(INDENT, y, line)
    return name_end
