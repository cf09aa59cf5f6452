"""The charts of the paper's and the scaling experiment."""

from itertools import chain
from typing import TYPE_CHECKING

from sim.resolving import find_variant
from tui.text import charts
from tui.text.figures.saving import PALETTE
from tui.text.lanes import variant_colour

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_charts(content: charts.Figure, figure: "Figure") -> None:
    rows = len(content.rows)
    columns = len(content.rows[0])
    figure.set_size_inches(3 + 2.5 * columns, 2 + 1.6 * rows)
    figure.suptitle(content.title)
    panels = figure.subplots(rows, columns, sharey="row", squeeze=False)
    for panel, chart in zip(panels.flat, chain(*content.rows), strict=True):
        _draw_chart(panel, chart)
    # Only now, because a limit stops a shared axis from growing.
    for panel in panels.flat:
        panel.set_ylim(bottom=0)
    handles, labels = panels[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4)


def _draw_chart(panel: "Axes", chart: charts.Chart) -> None:
    marks = charts.marks_of(chart.curves)
    for name, points in chart.curves.items():
        variant, _ = find_variant(name)
        colour = PALETTE[variant_colour(name)]
        xs = [point.x for point in points]
        panel.plot(
            xs,
            [point.middle for point in points],
            linestyle="--" if variant.steady_loop else "-",
            label=variant.title,
            color=colour,
            marker=marks[name] if chart.log_x else "",
        )
        lows = [point.low for point in points]
        highs = [point.high for point in points]
        panel.fill_between(xs, lows, highs, color=colour, alpha=0.25, linewidth=0)
        if chart.log_x:
            panel.set_xscale("log", base=2)
            panel.set_xticks(xs, map(str, xs))
    if chart.bound:
        panel.axhline(chart.bound, color="grey", linestyle=":", label="bound")
    panel.set(title=chart.title, xlabel=chart.x_label, ylabel="MEI")
