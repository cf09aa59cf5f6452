"""Figures for print. Matplotlib is slow to import, so that happens only when one is saved."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median_low
from textwrap import fill
from threading import Lock
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from sim.comparison.lineup import differing_fields
from sim.experiments.plans import Plan
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict, verdicts
from sim.files import replacing
from sim.fronts.base import Span
from sim.indicators.table import is_larger_better
from sim.problems.spec import Objective
from sim.resolving import find_variant
from sim.spec import RunSpec
from sim.statistics import median_interval
from sim.tables.solutions import Solutions
from tui.text import charts
from tui.text.judging import wording_of
from tui.text.lanes import lane_colours, lane_titles, variant_colour
from tui.text.projection import Projection
from tui.text.verdict import basis, caveats, conclusion, titles_of
from tui.text.wording import capitalised, count_of, reference_text, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Drawing = Callable[["Figure"], None]

FILE_TYPES = (".png", ".svg", ".pdf")
MOST_SWEEP_ROWS = 120
CHARACTERS_AN_INCH = 14
# Those of Okabe and Ito, which stay apart for the colour-blind.
_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00")
_STYLE: Any = {
    # A user's names are never formulas.
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    # Publishers refuse Type 3 fonts, and text that stays text can be edited.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}
_one_at_a_time = Lock()


def check_figure_path(path: Path) -> None:
    if path.suffix.lower() not in FILE_TYPES:
        raise ValueError(f"--plot needs a name that ends in {', '.join(FILE_TYPES)}, not {path}")


def check_sweep_size(plan: Plan) -> None:
    if (rows := len(plan.cells) * len(plan.windows)) > MOST_SWEEP_ROWS:
        raise ValueError(f"--plot draws at most {MOST_SWEEP_ROWS} rows; this sweep has {rows:,}")


def write_figure(draw: Drawing, suffix: str, file: IO[bytes]) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure

    with _one_at_a_time, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(layout="constrained")
        draw(figure)
        figure.savefig(file, format=suffix.lower()[1:], dpi=200)


def save_figure(draw: Drawing, path: Path) -> None:
    with replacing(path) as file:
        write_figure(draw, path.suffix, file)


def draw_charts(content: charts.Figure, figure: "Figure") -> None:
    shape = len(content.rows), len(content.rows[0])
    figure.set_size_inches(3 + 2.5 * shape[1], 2 + 1.6 * shape[0])
    figure.suptitle(content.title)
    panels = figure.subplots(*shape, sharey="row", squeeze=False)
    for panel, chart in zip(panels.flat, (c for row in content.rows for c in row), strict=True):
        for variant, points in chart.curves.items():
            x, low, middle, high = zip(*points, strict=True)
            colour = _COLOURS[variant_colour(variant)]
            line = {
                "color": colour,
                "marker": charts.marks_of(chart.curves)[variant] if chart.log_x else "",
            }
            kind, _ = find_variant(variant)
            dashes = "--" if kind.steady_loop else "-"
            panel.plot(x, middle, linestyle=dashes, label=kind.title, **line)
            panel.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0)
            if chart.log_x:
                panel.set_xscale("log", base=2)
                panel.set_xticks(x, map(str, x))
        if chart.bound:
            panel.axhline(chart.bound, color="grey", linestyle=":", label="bound")
        panel.set(title=chart.title, xlabel=chart.x_label, ylabel="MEI")
    for panel in panels.flat:
        panel.set_ylim(bottom=0)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _shared_settings(lanes: Sequence[RunSpec]) -> list[str]:
    """Those in which all lanes agree. Their titles say the rest."""

    def described(lane: RunSpec) -> list[str]:
        rates = {name: f"{value:.3g}" for name, value in lane.algorithm.operator_values.items()}
        sizes = [
            lane.problem.caption,
            f"N={lane.population}",
            f"{lane.algorithm.effective_mating} mating",
        ]
        if not rates:
            return [*sizes, f"{lane.algorithm.mutation} mutation"]
        return [
            *sizes,
            "SBX p={crossover_probability} η={crossover_eta}".format(**rates),
            "polynomial mutation p={mutation_probability} η={mutation_eta}".format(**rates),
        ]

    each = list(map(described, lanes))
    shared = [text for text in each[0] if all(text in other for other in each)]
    if (
        "mating" not in differing_fields(lanes)
        and len({s.algorithm.effective_mating for s in lanes}) > 1
    ):
        shared.append("fair mating (random with one offspring)")
    return shared


def _wrapped(figure: "Figure", text: str) -> str:
    return fill(text, round(CHARACTERS_AN_INCH * figure.get_figwidth())).replace("\u00a0", " ")


def _caption(figure: "Figure", parts: Sequence[str]) -> str:
    return _wrapped(figure, ", ".join(part.replace(" ", "\u00a0") for part in parts))


def _axis_label(objective: Objective) -> str:
    meaning = f", {objective.meaning}" * bool(objective.meaning)
    direction = "maximised" if objective.maximised else "minimised"
    return fill(f"{objective.name}{meaning} ({direction})", 34)


def draw_lanes(lanes: Sequence[Solutions], figure: "Figure") -> None:
    """Each lane's front, and below it a bar for each of its gaps."""
    settings = [lane.measures.spec for lane in lanes]
    first = lanes[0].measures
    figure.set_size_inches(max(0.6 + 2.4 * len(lanes), 5), 5.2)
    seeds = [f"seed {settings[0].seed}"] * (len({lane.seed for lane in settings}) == 1)
    moment = f"generation {first.generation:,} ({first.evaluations:,} evaluations)"
    figure.suptitle(_caption(figure, [*_shared_settings(settings), *seeds, moment]))
    fronts, bars = figure.subplots(2, len(lanes), sharey="row", squeeze=False, height_ratios=(3, 2))
    spans = settings[0].problem.front.spans(np.concatenate([e.population.points for e in lanes]))
    named = zip(lanes, lane_titles(settings), lane_colours(settings), strict=True)
    for place, (lane, title, colour) in enumerate(named):
        if place:
            fronts[place].sharex(fronts[0])
        fronts[place].set_title(fill(title, 28), fontweight="bold")
        draw = _draw_parallel if len(spans) > 3 else _draw_front
        draw(fronts[place], lane, spans, _COLOURS[colour])
        _draw_gaps(bars[place], lane, _COLOURS[colour])
    problem = settings[0].problem
    if not problem.has_many_objectives:
        fronts[0].set_ylabel(_axis_label(problem.objectives[1]))
    bars[0].set_ylabel(wording_of(settings[0]).gap_axis)
    widths = np.concatenate([lane.coverage.widths[~lane.coverage.is_break] for lane in lanes])
    bars[0].set_ylim(0, 1.08 * widths.max(initial=0) or 1)
    keys = {
        label: handle
        for panel in figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    if keys:
        columns = 3 if len(lanes) < 3 else 6
        figure.legend(list(keys.values()), list(keys), loc="outside lower center", ncols=columns)


def _draw_parallel(panel: "Axes", lane: Solutions, spans: tuple[Span, ...], colour: str) -> None:
    """A line for each non-dominated point, through all objectives."""
    lows, extents = np.array([(span.low, span.extent) for span in spans]).T
    shares = (lane.population.objectives[lane.population.on_front] - lows) / extents
    panel.plot(shares.T, color=colour, linewidth=0.4, alpha=0.6)
    names = [objective.name for objective in lane.measures.spec.problem.objectives]
    panel.set_xticks(range(len(names)), names, rotation=90 * (len("".join(names)) > 20))
    panel.set_yticks([0, 1], ["lowest", "highest"])


def _draw_front(panel: "Axes", lane: Solutions, spans: tuple[Span, ...], colour: str) -> None:
    problem = lane.measures.spec.problem
    population = lane.population
    view = Projection(problem, spans, None if problem.has_many_objectives else (0, 1))
    points = view.flat(population.objectives)
    is_feasible = population.violations == 0
    if view.pair is None:
        panel.plot([0, 1, 0.5, 0], [0, 0, 1, 0], color="0.7", linewidth=0.7)
        for name, x, y, side in zip(
            view.names, (0, 1, 0.5), (-0.09, -0.09, 1.04), ("left", "right", "center"), strict=True
        ):
            panel.text(x, y, f"worst {name}", ha=side, fontsize=8)
        panel.set_ylim(-0.1, 1.12)
        panel.set_axis_off()
    elif len(front := problem.front.sample(1000)):
        holes = [int(np.searchsorted(front[:, 0], (a + b) / 2)) for a, b in problem.front.holes]
        broken = np.insert(front.astype(float), holes, np.nan, axis=0)
        panel.plot(*broken.T, color="0.7", linewidth=0.7, label="true front")
    for rows, marker, label in (
        (is_feasible & ~population.on_front, "+", wording_of(lane.measures.spec).off_front),
        (~is_feasible, "x", "infeasible"),
    ):
        if rows.any():
            panel.plot(*points[rows].T, marker, color="0.45", markersize=3, label=label)
    size = min(max(22 / len(points) ** 0.5, 1), 4.5)
    panel.plot(*points[population.on_front].T, "o", color=colour, ms=size, markeredgewidth=0)
    if gap := lane.measures.gap:
        middle = view.flat(population.ends_of(gap).mean(axis=0, keepdims=True))[0]
        panel.plot(*middle, "ko", ms=11, fillstyle="none", markeredgewidth=0.7, label="widest gap")
    panel.set_xlabel(_axis_label(problem.objectives[0]))


def _draw_gaps(panel: "Axes", lane: Solutions, colour: str) -> None:
    coverage = lane.coverage
    problem = lane.measures.spec.problem
    title = f"widest gap {short(lane.measures.mei)}"
    if lane.measures.spec.assessment.gap_indicators and len(coverage.widths) > 1:
        unevenness, breaks = coverage.evenness
        facts = [f"unevenness {unevenness:.2f}", *[count_of(breaks, "break")] * bool(breaks)]
        title = f"{', '.join(facts)}\n{title}"
    order = "size" if problem.has_many_objectives else problem.objectives[0].name
    panel.set(title=title, xlabel=fill(f"gaps in order of {order}", 34))
    panel.locator_params(axis="x", integer=True, nbins=5)
    if len(coverage.widths):
        heights = np.where(coverage.is_break, 0, coverage.widths)
        panel.stairs(heights, np.arange(len(heights) + 1) + 0.5, fill=True, color=colour)
        panel.axhline(coverage.even_width, color="k", lw=0.7, linestyle="--", label="mean gap")
        for place in np.flatnonzero(coverage.is_break).tolist():
            panel.axvline(place + 1, color="0.45", linewidth=1, linestyle=":", label="break")


def draw_sweep(summary: Summary, figure: "Figure") -> None:
    """For each problem and window, every run by each measure that the verdict goes by."""
    found = verdicts(summary)
    if not found:
        raise ValueError("there is no figure, because the settings have no finished seed in common")
    heights = [1.5 + 0.3 * len(verdict.cells) for verdict in found]
    figure.set_size_inches(7.5, sum(heights) + 0.3)
    parts = figure.subfigures(len(found), squeeze=False, height_ratios=heights)[:, 0]
    for part, verdict in zip(parts, found, strict=True):
        since = wording_of(verdict.cells[0]).windows_note
        about = _shared_settings(verdict.cells)
        about.append("generations {}–{}".format(*verdict.window) + since)
        about.append(f"{count_of(verdict.runs, 'run')} each from seed {summary.plan.seed}")
        reference = summary.plan.reference_of(verdict.cells[0])
        if reference and "hypervolume" in verdict.rankings:
            about.append(reference_text(reference))
        finding = " ".join([conclusion(verdict), *caveats(verdict)])
        part.suptitle(f"{_caption(figure, about)}\n{_wrapped(figure, finding)}")
        panels = part.subplots(1, len(verdict.rankings), sharey=True, squeeze=False)[0]
        for panel, measure in zip(panels, verdict.rankings, strict=True):
            _draw_scores(panel, verdict, measure)
        panels[0].set_yticks(range(len(verdict.cells)), titles_of(verdict).values())
        panels[0].set_ylim(len(verdict.cells) - 0.5, -0.5)
    key = "A dot is a run. Black marks the median and, from six runs on, its 95% interval."
    figure.supxlabel(key, fontsize=8)


def _draw_scores(panel: "Axes", verdict: Verdict, measure: str) -> None:
    for y, cell in enumerate(verdict.cells):
        scores = verdict.scores(cell, measure) or []
        rows = y + np.linspace(-0.25, 0.25, len(scores) + 2)[1:-1]
        colour = _COLOURS[variant_colour(cell.variant.name)]
        panel.plot(scores, rows, "o", color=colour, markersize=3, markeredgewidth=0, alpha=0.7)
        panel.plot([median_low(scores)], [y], "k|", markersize=12)
        if interval := median_interval(scores):
            panel.plot(interval, [y, y], color="black", linewidth=1)
    better = "larger" if is_larger_better(measure) else "smaller"
    panel.set_xlabel(f"{capitalised(basis(verdict, measure))}\n({better} is better)")
    panel.locator_params(axis="x", nbins=4)
    panel.ticklabel_format(axis="x", useOffset=False)
    if not is_larger_better(measure):
        panel.set_xlim(0, 1.05 * panel.get_xlim()[1])
