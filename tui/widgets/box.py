"""A pane's border, with its title, its key and the legend of its marks."""

from collections.abc import Sequence

from tui.widgets.grid import Grid, Line, joined, width_of

# The cells that a text in a border takes besides its own: two spaces, and the corners.
NOTE_MARGIN = 4
# Those that a title takes: the corners, its key, and three spaces.
TITLE_MARGINS = 6


def key_hint(key: str, label: str, action: str) -> Line:
    return [(key, "key", action), (f" {label}", "muted", action)]


def legend_entry(mark: str, ink: str, meaning: str) -> Line:
    return [(mark, ink), (f" {meaning}", "muted")]


def keyed_title(title: str, key: str, action: str) -> Line:
    return [(key, "key", action), (f" {title}", "strong", action)]


def draw_box(
    grid: Grid, title: str | Line, notes: Sequence[Line] = (), legend: Sequence[Line] = ()
) -> Grid:
    """Draw the border and return the inside.

    The notes stand in the upper border, from the right, and the legend in the lower one. Of
    either, the earlier entries come first where there is no room for all.
    """
    width = grid.width
    bottom = grid.height - 1
    grid.put(0, 0, f"╭{'─' * (width - 2)}╮", "faint")
    grid.put(0, bottom, f"╰{'─' * (width - 2)}╯", "faint")
    for y in range(1, bottom):
        grid.put_cell(0, y, "│", "faint")
        grid.put_cell(width - 1, y, "│", "faint")

    heading: Line = [(title, "strong")] if isinstance(title, str) else title
    title_end = grid.put_phrases(1, 0, _padded(heading))
    right = width - 1
    for note in filter(None, notes):
        left = right - width_of(note) - 2
        if left >= title_end:
            grid.put_phrases(left, 0, _padded(note))
            right = left - 2

    entries: Line = []
    for entry in legend:
        longer = joined([entries, entry])
        if width_of(longer) <= width - NOTE_MARGIN:
            entries = longer
    if entries:
        grid.put_phrases(1, bottom, _padded(entries))
    return grid.window(1, 1, width=width - 2, height=bottom - 1)


def _padded(line: Line) -> Line:
    return [(" ", "text"), *line, (" ", "text")]
