"""The figure of the lanes at one moment: their fronts and their gaps."""

from collections.abc import Sequence
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import Numbers
from sim.fronts.base import Span
from sim.problems.spec import Objective, ProblemSpec
from sim.reports.figures.captions import caption, shared_settings
from sim.reports.figures.saving import PALETTE
from sim.reports.names import lane_colours, lane_titles
from sim.reports.wording import count_of, short
from sim.tables.solutions import Solutions
from tui.text.judging import wording_of
from tui.text.projection import Projection, shares_of

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TITLE_WIDTH = 28
LABEL_WIDTH = 34
LIGHT_GREY = "0.7"
DARK_GREY = "0.45"


def draw_lanes(lanes: Sequence[Solutions], figure: "Figure") -> None:
    """Draw each lane's front, and below it a bar for each of its gaps."""
    specs = [lane.measures.spec for lane in lanes]
    problem = specs[0].problem
    figure.set_size_inches(max(0.6 + 2.4 * len(lanes), 5), 5.2)
    figure.suptitle(caption(figure, _about(lanes)))
    fronts, bars = figure.subplots(2, len(lanes), sharey="row", squeeze=False, height_ratios=(3, 2))
    all_points = np.concatenate([lane.population.points for lane in lanes])
    spans = problem.front.spans(all_points)

    named = zip(lanes, lane_titles(specs), lane_colours(specs), strict=True)
    for place, (lane, title, colour) in enumerate(named):
        if place > 0:
            fronts[place].sharex(fronts[0])
        fronts[place].set_title(fill(title, TITLE_WIDTH), fontweight="bold")
        if len(spans) > 3:
            _draw_parallel(fronts[place], lane, spans, PALETTE[colour])
        else:
            _draw_front(fronts[place], lane, spans, PALETTE[colour])
        _draw_gaps(bars[place], lane, PALETTE[colour])

    if not problem.has_many_objectives:
        fronts[0].set_ylabel(_axis_label(problem.objectives[1]))
    bars[0].set_ylabel(wording_of(specs[0]).gap_axis)
    widths = np.concatenate([lane.coverage.widths[~lane.coverage.is_break] for lane in lanes])
    widest = widths.max(initial=0)
    bars[0].set_ylim(0, 1.08 * widest if widest else 1)
    _draw_legend(figure, columns=3 if len(lanes) < 3 else 6)


def _about(lanes: Sequence[Solutions]) -> list[str]:
    specs = [lane.measures.spec for lane in lanes]
    parts = shared_settings(specs)
    if len({spec.seed for spec in specs}) == 1:
        parts.append(f"seed {specs[0].seed}")
    first = lanes[0].measures
    parts.append(f"generation {first.generation:,} ({first.evaluations:,} evaluations)")
    return parts


def _draw_legend(figure: "Figure", columns: int) -> None:
    """Draw one legend for all panels, with each label once."""
    by_label: dict[str, Artist] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        by_label.update(zip(labels, handles, strict=True))
    if by_label:
        figure.legend(
            list(by_label.values()), list(by_label), loc="outside lower center", ncols=columns
        )


def _axis_label(objective: Objective) -> str:
    name = objective.name
    if objective.meaning:
        name += f", {objective.meaning}"
    direction = "maximised" if objective.maximised else "minimised"
    return fill(f"{name} ({direction})", LABEL_WIDTH)


def _draw_parallel(panel: "Axes", lane: Solutions, spans: tuple[Span, ...], colour: str) -> None:
    """Draw a line for each non-dominated point, through all objectives."""
    shares = shares_of(lane.population.objectives[lane.population.on_front], spans)
    panel.plot(shares.T, color=colour, linewidth=0.4, alpha=0.6)
    names = [objective.name for objective in lane.measures.spec.problem.objectives]
    are_long = sum(map(len, names)) > 20
    panel.set_xticks(range(len(names)), names, rotation=90 if are_long else 0)
    panel.set_yticks([0, 1], ["lowest", "highest"])


def _draw_front(panel: "Axes", lane: Solutions, spans: tuple[Span, ...], colour: str) -> None:
    spec = lane.measures.spec
    population = lane.population
    if spec.problem.has_many_objectives:
        view = Projection(spec.problem, spans, pair=None)
        _draw_triangle(panel, view.names)
    else:
        view = Projection(spec.problem, spans, pair=(0, 1))
        _draw_true_front(panel, spec.problem)

    points = view.flat(population.objectives)
    is_feasible = population.violations == 0
    off_front = points[is_feasible & ~population.on_front]
    _draw_in_grey(panel, off_front, marker="+", label=wording_of(spec).off_front)
    _draw_in_grey(panel, points[~is_feasible], marker="x", label="infeasible")
    size = min(max(22 / len(points) ** 0.5, 1), 4.5)
    panel.plot(*points[population.on_front].T, "o", color=colour, ms=size, markeredgewidth=0)
    if gap := lane.measures.gap:
        middle = population.ends_of(gap).mean(axis=0, keepdims=True)
        x, y = view.flat(middle)[0]
        panel.plot(x, y, "ko", ms=11, fillstyle="none", markeredgewidth=0.7, label="widest gap")
    panel.set_xlabel(_axis_label(spec.problem.objectives[0]))


def _draw_triangle(panel: "Axes", names: list[str]) -> None:
    left, right, top = names
    panel.plot([0, 1, 0.5, 0], [0, 0, 1, 0], color=LIGHT_GREY, linewidth=0.7)
    panel.text(0, -0.09, f"worst {left}", ha="left", fontsize=8)
    panel.text(1, -0.09, f"worst {right}", ha="right", fontsize=8)
    panel.text(0.5, 1.04, f"worst {top}", ha="center", fontsize=8)
    panel.set_ylim(-0.1, 1.12)
    panel.set_axis_off()


def _draw_true_front(panel: "Axes", problem: ProblemSpec) -> None:
    front = problem.front.sample(1000)
    if len(front) == 0:
        return
    # Matplotlib lifts the pen at NaN.
    middles = [(start + end) / 2 for start, end in problem.front.holes]
    holes = np.searchsorted(front[:, 0], middles)
    broken = np.insert(front.astype(float), holes, np.nan, axis=0)
    panel.plot(*broken.T, color=LIGHT_GREY, linewidth=0.7, label="true front")


def _draw_in_grey(panel: "Axes", points: Numbers, marker: str, label: str) -> None:
    if len(points):
        panel.plot(*points.T, marker, color=DARK_GREY, markersize=3, label=label)


def _draw_gaps(panel: "Axes", lane: Solutions, colour: str) -> None:
    coverage = lane.coverage
    problem = lane.measures.spec.problem
    order = "size" if problem.has_many_objectives else problem.objectives[0].name
    panel.set(title=_gaps_title(lane), xlabel=fill(f"gaps in order of {order}", LABEL_WIDTH))
    panel.locator_params(axis="x", integer=True, nbins=5)
    if len(coverage.widths) == 0:
        return
    heights = np.where(coverage.is_break, 0, coverage.widths)
    edges = np.arange(len(heights) + 1) + 0.5
    panel.stairs(heights, edges, fill=True, color=colour)
    panel.axhline(coverage.even_width, color="k", lw=0.7, linestyle="--", label="mean gap")
    for place in np.flatnonzero(coverage.is_break).tolist():
        panel.axvline(place + 1, color=DARK_GREY, linewidth=1, linestyle=":", label="break")


def _gaps_title(lane: Solutions) -> str:
    widest = f"widest gap {short(lane.measures.mei)}"
    if not lane.measures.spec.assessment.gap_indicators or len(lane.coverage.widths) < 2:
        return widest
    evenness = lane.coverage.evenness
    facts = f"unevenness {evenness.unevenness:.2f}"
    if evenness.breaks:
        facts += f", {count_of(evenness.breaks, 'break')}"
    return f"{facts}\n{widest}"
