"""The charts of the paper's and the scaling experiment."""

from itertools import chain
from typing import TYPE_CHECKING

from sim.reports import charts
from sim.reports.figures.parts import curve_style, frame, label_sizes, legend_shape
from sim.reports.figures.saving import COLUMN_WIDTH, PAGE_WIDTH, Look
from sim.reports.names import variant_colour
from sim.variants import VARIANTS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MARKERS_ON_A_CURVE = 6


def draw_charts(content: charts.Figure, look: Look, figure: "Figure") -> None:
    rows = len(content.rows)
    columns = len(content.rows[0])
    width = look.width or (COLUMN_WIDTH if columns == 1 else PAGE_WIDTH)
    figure.set_figwidth(width)
    first = content.rows[0][0]
    labels = [*map(_title_of, first.curves), *(["bound"] if first.bound else [])]
    legend_columns, legend_height = legend_shape(labels or [""], width)
    height = 0.8 + 1.4 * rows + legend_height
    inner = frame(figure, look, height, content.title.split(", "), [content.note])
    panels = inner.subplots(rows, columns, sharey="row", squeeze=False)
    for panel, chart in zip(panels.flat, chain(*content.rows), strict=True):
        _draw_chart(panel, chart, width / columns)
        if rows * columns > 1 or look.has_title:
            panel.set_title(chart.title)
    for row in panels:
        row[0].set_ylabel(content.y_label)
        # Only now, because a limit stops a shared axis from growing.
        row[0].set_ylim(bottom=0)
    for panel in panels[-1]:
        panel.set_xlabel(first.x_label)
    handles, labels = panels[0, 0].get_legend_handles_labels()
    inner.legend(handles, labels, loc="outside lower center", ncols=legend_columns)


def _title_of(variant: str) -> str:
    return VARIANTS[variant].title if variant in VARIANTS else variant


def _draw_chart(panel: "Axes", chart: charts.Chart, inches: float) -> None:
    for place, (name, points) in enumerate(chart.curves.items()):
        style = curve_style(place, variant_colour(name))
        xs = [point.x for point in points]
        step = 1 if chart.log_x else max(len(xs) // MARKERS_ON_A_CURVE, 1)
        # Each curve has its markers elsewhere, since two of them often coincide.
        first_marker = step * place // len(chart.curves)
        middles = [point.middle for point in points]
        panel.plot(xs, middles, label=_title_of(name), markevery=(first_marker, step), **style)
        lows = [point.low for point in points]
        highs = [point.high for point in points]
        panel.fill_between(xs, lows, highs, color=style["color"], alpha=0.2, linewidth=0)
    if chart.log_x and chart.points:
        label_sizes(panel, [point.x for point in chart.points], 0.8 * inches)
    if chart.bound:
        panel.axhline(chart.bound, color="grey", linewidth=0.6, label="bound")
