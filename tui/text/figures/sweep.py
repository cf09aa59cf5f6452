"""The figure of a sweep: every run, by each measure that the verdict goes by."""

from statistics import median_low
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from sim.errors import InputError
from sim.experiments.plans import Plan
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict, verdicts
from sim.indicators.table import is_larger_better
from sim.statistics import median_interval
from tui.text.figures.captions import caption, shared_settings, wrapped
from tui.text.figures.saving import PALETTE
from tui.text.judging import wording_of
from tui.text.lanes import variant_colour
from tui.text.verdict import basis, caveats, conclusion, shown_measures, titles_of
from tui.text.wording import capitalised, count_of, reference_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

MAX_SWEEP_ROWS = 120
LABEL_CHARACTERS = 20


def check_sweep_size(plan: Plan) -> None:
    rows = len(plan.cells) * len(plan.windows)
    if rows > MAX_SWEEP_ROWS:
        raise InputError(f"--plot draws at most {MAX_SWEEP_ROWS} rows; this sweep has {rows:,}")


def draw_sweep(summary: Summary, figure: "Figure") -> None:
    """Draw one part for each problem and window."""
    found = verdicts(summary)
    if not found:
        raise InputError("there is no figure, because the settings have no finished seed in common")
    heights = [1.9 + 0.3 * len(verdict.cells) for verdict in found]
    figure.set_size_inches(7.5, sum(heights) + 0.3)
    parts = figure.subfigures(len(found), squeeze=False, height_ratios=heights)
    for part, verdict in zip(parts.flat, found, strict=True):
        about = caption(figure, _about(summary.plan, verdict))
        finding = " ".join([conclusion(verdict), *caveats(verdict)])
        part.suptitle(f"{about}\n{wrapped(figure, finding)}")
        _draw_measures(part, verdict)
    key = "A dot is a run. Black marks the median and, from six runs on, its 95% interval."
    figure.supxlabel(key, fontsize=8)


def _about(plan: Plan, verdict: Verdict) -> list[str]:
    first, last = verdict.window
    since = wording_of(verdict.cells[0]).windows_note
    parts = shared_settings(verdict.cells)
    parts.append(f"generations {first}–{last}{since}")
    parts.append(f"{count_of(verdict.runs, 'run')} each from seed {plan.seed}")
    reference = plan.reference_of(verdict.cells[0])
    if reference and "hypervolume" in verdict.rankings:
        parts.append(reference_text(reference))
    return parts


def _draw_measures(part: "SubFigure", verdict: Verdict) -> None:
    measures = shown_measures(verdict)
    panels = part.subplots(1, len(measures), sharey=True, squeeze=False)[0]
    for panel, measure in zip(panels, measures, strict=True):
        _draw_scores(panel, verdict, measure)
    rows = len(verdict.cells)
    panels[0].set_yticks(range(rows), titles_of(verdict).values())
    panels[0].set_ylim(rows - 0.5, -0.5)


def _draw_scores(panel: "Axes", verdict: Verdict, measure: str) -> None:
    for y, cell in enumerate(verdict.cells):
        scores = verdict.scores(cell, measure) or []
        # Equal scores must not hide one another.
        offsets = np.linspace(-0.25, 0.25, len(scores) + 2)[1:-1]
        colour = PALETTE[variant_colour(cell.variant.name)]
        panel.plot(scores, y + offsets, "o", color=colour, ms=3, markeredgewidth=0, alpha=0.7)
        panel.plot([median_low(scores)], [y], "k|", markersize=12)
        if interval := median_interval(scores):
            panel.plot(interval, [y, y], color="black", linewidth=1)
    better = "larger" if is_larger_better(measure) else "smaller"
    label = fill(capitalised(basis(verdict, measure)), LABEL_CHARACTERS)
    panel.set_xlabel(f"{label}\n({better} is better)")
    panel.locator_params(axis="x", nbins=3)
    panel.ticklabel_format(axis="x", useOffset=False)
    if not is_larger_better(measure):
        _, right = panel.get_xlim()
        panel.set_xlim(0, 1.05 * right)
