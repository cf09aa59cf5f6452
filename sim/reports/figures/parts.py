"""What the figures of experiments have in common: their frame, their curves' styles, their axes."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from sim.reports.figures.captions import caption, wrapped
from sim.reports.figures.saving import PALETTE, Look

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure, SubFigure

# Seven and six, so that no two of 42 curves agree in both.
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES = (
    "-",
    (0, (4, 1.5)),
    (0, (1, 1.2)),
    (0, (5, 1.2, 1, 1.2)),
    (0, (8, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
)
LINE_INCHES = 0.14
CHARACTER_INCHES = 0.066
LEGEND_HANDLE_INCHES = 0.5
MAX_TICKS = 7
_STEPS_OF_A_DECADE = ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7))


def curve_style(place: int, colour: int) -> dict[str, Any]:
    """Curves differ in marker and line too, so that they can be told apart in grey."""
    return {
        "color": PALETTE[colour],
        "marker": MARKERS[place % len(MARKERS)],
        "linestyle": DASHES[place % len(DASHES)],
        "markersize": 4,
    }


def frame(
    figure: "Figure", look: Look, height: float, title: Sequence[str], notes: Sequence[str]
) -> "Figure | SubFigure":
    """Write the title and the notes, and make room for them. Return the part for the rest.

    The figure must have its width already.
    """
    heading = caption(figure, title) if look.has_title else ""
    footing = wrapped(figure, " ".join(notes), is_small=True) if look.has_notes else ""
    lines = len(heading.splitlines()) + len(footing.splitlines())
    figure.set_figheight(height + LINE_INCHES * lines)
    if heading:
        figure.suptitle(heading)
    if not footing:
        return figure
    # A legend of the figure itself would lie on the notes.
    figure.supxlabel(footing)
    inner: SubFigure = figure.add_subfigure(figure.add_gridspec(1, 1)[0])
    return inner


def legend_shape(labels: Sequence[str], width: float) -> tuple[int, float]:
    """Return the columns of a legend that fits this width, and its height."""
    entries = [LEGEND_HANDLE_INCHES + CHARACTER_INCHES * len(label) for label in labels]
    rows = 1
    while rows < len(labels):
        columns = [entries[start : start + rows] for start in range(0, len(labels), rows)]
        if sum(map(max, columns)) <= width:
            break
        rows += 1
    return math.ceil(len(labels) / rows), 0.1 + 0.17 * rows


def label_log_axis(axis: "Axis", low: float, high: float) -> list[float]:
    """Give it at least three round ticks between these limits, and return them."""
    from matplotlib.ticker import MaxNLocator

    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    choices = [[step * 10**power for power in decades for step in s] for s in _STEPS_OF_A_DECADE]
    choices.append(list(MaxNLocator(4, min_n_ticks=3).tick_values(low, high)))
    for choice in choices:
        ticks = [tick for tick in choice if low <= tick <= high]
        if len(ticks) >= 3:
            break
    ticks = ticks[:: math.ceil(len(ticks) / MAX_TICKS)]
    axis.set_ticks(ticks, [f"{tick:,.10g}" for tick in ticks])
    axis.set_ticks([], minor=True)
    return ticks


def label_sizes(panel: "Axes", sizes: Sequence[int], inches: float) -> None:
    """Give the panel a logarithmic x axis with ticks at these sizes, as far as they have room."""
    sizes = sorted(set(sizes))
    if len(sizes) == 1:
        sizes = [max(sizes[0] // 2, 1), sizes[0], 2 * sizes[0]]
    extent = math.log(sizes[-1] / sizes[0])
    room = extent * CHARACTER_INCHES * (len(f"{sizes[-1]:,}") + 1) / inches
    ticks = [sizes[0]]
    for size in sizes[1:-1]:
        if min(math.log(size / ticks[-1]), math.log(sizes[-1] / size)) >= room:
            ticks.append(size)
    ticks.append(sizes[-1])
    margin = math.exp(0.06 * extent)
    panel.set_xscale("log")
    panel.set_xlim(sizes[0] / margin, sizes[-1] * margin)
    panel.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    panel.set_xticks([], minor=True)
