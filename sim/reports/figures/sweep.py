"""The figure of a sweep: every run, by each measure that the verdict goes by."""

import math
from collections.abc import Sequence
from statistics import median_low
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.errors import InputError
from sim.experiments.plans import Plan
from sim.experiments.verdict import Verdict
from sim.indicators.table import is_larger_better
from sim.reports.figures.captions import shared_settings, wrapped
from sim.reports.figures.parts import CHARACTER_INCHES, LINE_INCHES, MARKERS, frame
from sim.reports.figures.saving import COLUMN_WIDTH, PAGE_WIDTH, PALETTE, Look
from sim.reports.names import titles_of, variant_colours, windows_note
from sim.reports.sentences import quantity
from sim.reports.verdict import caveats, conclusion, shown_measures
from sim.reports.wording import capitalised, count_of, plain, reference_text
from sim.statistics import median_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_SWEEP_ROWS = 120
MIN_PANEL_INCHES = 1.15
ROW_INCHES = 0.3
AXIS_INCHES = 0.62


def check_sweep_size(plan: Plan) -> None:
    rows = len(plan.cells) * len(plan.windows)
    if rows > MAX_SWEEP_ROWS:
        raise InputError(f"--plot draws at most {MAX_SWEEP_ROWS} rows; this sweep has {rows:,}")


def draw_sweep(plan: Plan, verdicts: Sequence[Verdict], look: Look, figure: "Figure") -> None:
    """Draw one part for each problem and window."""
    check_sweep_size(plan)
    if not verdicts:
        raise InputError("there is no figure, because the settings have no finished seed in common")
    most_measures = max(len(shown_measures(verdict)) for verdict in verdicts)
    width = look.width or (COLUMN_WIDTH if most_measures == 1 else PAGE_WIDTH)
    figure.set_figwidth(width)
    titles = [title for verdict in verdicts for title in titles_of(verdict.cells).values()]
    room = width - CHARACTER_INCHES * max(map(len, titles))
    rows = math.ceil(most_measures / max(int(room / MIN_PANEL_INCHES), 1))
    columns = math.ceil(most_measures / rows)

    headings = [_heading(figure, plan, verdict, look, len(verdicts) > 1) for verdict in verdicts]
    heights = [
        LINE_INCHES * len(heading.splitlines())
        + math.ceil(len(shown_measures(verdict)) / columns)
        * (AXIS_INCHES + ROW_INCHES * len(verdict.cells))
        for verdict, heading in zip(verdicts, headings, strict=True)
    ]
    has_intervals = median_interval(range(plan.runs)) is not None
    key = f"A marker is a run. Black marks the median{' and its 95% interval' * has_intervals}."
    inner = frame(figure, look, sum(heights), _about(plan, verdicts), [key])
    parts = inner.subfigures(len(verdicts), squeeze=False, height_ratios=heights)
    for part, verdict, heading in zip(parts.flat, verdicts, headings, strict=True):
        if heading:
            part.suptitle(heading)
        _draw_measures(part, verdict, columns, room / columns)


def _about(plan: Plan, verdicts: Sequence[Verdict]) -> list[str]:
    """Only the seeds that all settings have finished are drawn."""
    counts = {verdict.runs for verdict in verdicts}
    runs = f"{'up to ' if len(counts) > 1 else ''}{count_of(max(counts), 'run')}"
    return [*shared_settings(plan.cells), f"{runs} each from seed {plan.seed}"]


def _heading(figure: "Figure", plan: Plan, verdict: Verdict, look: Look, is_needed: bool) -> str:
    """Where there are several parts, each needs its name even without a title."""
    first, last = verdict.window
    parts = [verdict.problem_title] if len({cell.problem for cell in plan.cells}) > 1 else []
    parts.append(f"generations {first}–{last}{windows_note(verdict.cells[0])}")
    reference = plan.reference_of(verdict.cells[0])
    if look.has_title and reference and "hypervolume" in verdict.rankings:
        parts.append(reference_text(reference))
    name = ", ".join(parts)
    texts = [name if len(parts) > 1 and is_needed else capitalised(name)]
    if not (look.has_title or is_needed):
        texts = []
    if look.has_notes:
        texts.append(" ".join([conclusion(verdict), *caveats(verdict)]))
    return "\n".join(wrapped(figure, plain(text)) for text in texts)


def _draw_measures(part: Any, verdict: Verdict, columns: int, inches: float) -> None:
    measures = shown_measures(verdict)
    rows = math.ceil(len(measures) / columns)
    titles = [plain(title) for title in titles_of(verdict.cells).values()]
    for place, measure in enumerate(measures):
        panel = part.add_subplot(rows, columns, place + 1)
        _draw_scores(panel, verdict, measure, inches)
        panel.set_yticks(range(len(titles)), titles)
        panel.tick_params(axis="y", labelleft=place % columns == 0)
        panel.set_ylim(len(titles) - 0.5, -0.5)


def _draw_scores(panel: "Axes", verdict: Verdict, measure: str, inches: float) -> None:
    variants = list(dict.fromkeys(cell.variant for cell in verdict.cells))
    colours = variant_colours(variant.name for variant in variants)
    for y, cell in enumerate(verdict.cells):
        scores = verdict.scores(cell, measure) or []
        # Equal scores must not hide one another.
        offsets = np.linspace(-0.32, 0.32, len(scores) + 2)[1:-1]
        colour = PALETTE[colours[cell.variant.name]]
        marker = MARKERS[variants.index(cell.variant) % len(MARKERS)]
        panel.plot(scores, y + offsets, marker, color=colour, ms=3.2, mew=0, alpha=0.75)
        panel.plot([median_low(scores)], [y], "k|", markersize=10)
        if interval := median_interval(scores):
            panel.plot(interval, [y, y], color="black", linewidth=0.9)
        # They would otherwise vanish, and flatter the setting.
        if missing := sum(map(math.isinf, scores)):
            place = panel.get_yaxis_transform()
            panel.text(1, y - 0.3, f"{missing} without", transform=place, ha="right", size=6)
    better = "larger" if is_larger_better(measure) else "smaller"
    is_gap = measure == verdict.assessment.gap_name
    name = "Mean widest gap" if is_gap else capitalised(quantity(measure))
    panel.set_xlabel(f"{fill(name, int(inches / CHARACTER_INCHES))}\n({better} is better)")
    if not is_larger_better(measure):
        _, right = panel.get_xlim()
        panel.set_xlim(0, 1.05 * right)
    bins = 2 if inches < 1.7 else 4
    panel.locator_params(axis="x", nbins=bins, min_n_ticks=2, integer=measure == "covered")
    panel.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 6))
