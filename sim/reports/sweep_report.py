"""The report on an experiment that measures in windows."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import product

from sim.experiments.columns import main_fields
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict, verdicts
from sim.indicators.table import (
    INDICATORS,
    RELATIVE_HYPERVOLUME,
    in_order_of_release,
    with_later_fields,
)
from sim.reports import charts
from sim.reports.figures.curves import draw_charts
from sim.reports.figures.saving import Drawing, Look
from sim.reports.figures.sweep import draw_sweep
from sim.reports.report import Report, heading_of, varied_settings
from sim.reports.rows import Row
from sim.reports.verdict import RELATIVE_HYPERVOLUME_NOTE, verdict_fields, verdict_lines
from sim.reports.wording import count_of, plain
from sim.spec import RunSpec
from sim.statistics import standard_deviation
from sim.variants import USER_RULE

_RELATIVE_VOLUME_FIELDS = tuple(RELATIVE_HYPERVOLUME + end for end in ("", "_std", "_approximate"))


def _relative_volume_fields(verdict: Verdict, cell: RunSpec) -> Row:
    median = verdict.rankings[RELATIVE_HYPERVOLUME].medians[cell]
    values = (
        median if math.isfinite(median) else None,
        standard_deviation(verdict.scores(cell, RELATIVE_HYPERVOLUME) or []),
        verdict.is_approximate(cell, RELATIVE_HYPERVOLUME),
    )
    return dict(zip(_RELATIVE_VOLUME_FIELDS, values, strict=True))


class SweepReport(Report):
    def __init__(self, summary: Summary) -> None:
        super().__init__(summary)
        self.summary = summary

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return verdicts(self.summary)

    @cached_property
    def rows(self) -> list[Row]:
        rows = self.summary.rows()
        if not self._has_relative_volumes:
            return rows
        # It is measured against the fronts of all settings, so only a verdict has it.
        fields = {}
        for verdict in self.verdicts:
            for cell in verdict.cells if RELATIVE_HYPERVOLUME in verdict.rankings else ():
                fields[cell, verdict.window] = _relative_volume_fields(verdict, cell)
        empty = dict.fromkeys(_RELATIVE_VOLUME_FIELDS)
        places = product(self.plan.cells, self.plan.windows)
        return [
            with_later_fields(row, fields.get(place, empty))
            for row, place in zip(rows, places, strict=True)
        ]

    @property
    def _has_relative_volumes(self) -> bool:
        windows = (window for each in self.summary.cells.values() for window in each.windows)
        return any(window.fronts for window in windows)

    def main_columns(self) -> list[str]:
        lacking = ["runs_without_extremes"] if self.summary.runs_without_extremes else []
        relative = [RELATIVE_HYPERVOLUME] if self._has_relative_volumes else []
        return [*self._own_columns(), *lacking, *relative]

    def _own_columns(self) -> list[str]:
        settings = [*varied_settings(self.plan.cells), "mating", "variant"]
        measured = in_order_of_release(dict.fromkeys(main_fields(self.plan.cells)))
        return [*settings, "window", "quartiles", *measured]

    def paper_columns(self) -> dict[str, str]:
        assessment = self.plan.cells[0].assessment
        if assessment.waits_for_extremes:
            columns = {"quartiles": "MEI quartiles", "mean": "MEI", "std": "SD"}
            if self.summary.runs_without_extremes:
                columns["runs_without_extremes"] = "Without extremes"
            return columns
        judged = {name for cell in self.plan.cells for name in cell.assessment.judged_by}
        columns = {}
        for name in INDICATORS:
            if name in judged:
                columns |= {name: heading_of(name), f"{name}_std": "SD"}
        if self._has_relative_volumes:
            # The other one's reference point only comes from the first populations.
            if all(cell.problem.reference is None for cell in self.plan.cells):
                del columns["hypervolume"], columns["hypervolume_std"]
            columns[RELATIVE_HYPERVOLUME] = "Rel. hypervolume"
            columns[f"{RELATIVE_HYPERVOLUME}_std"] = "SD"
        return columns | ({"mean": "Widest gap", "std": "SD"} if "gap" in judged else {})

    def paper_notes(self) -> Iterator[str]:
        yield "Values are medians over the runs, and each SD is that of the runs' own values."
        columns = self.paper_columns()
        references = {
            self.plan.title_of(cell.problem): results.reference
            for cell, results in self.summary.cells.items()
        }
        for title, point in references.items():
            if point and "hypervolume" in columns:
                numbers = ", ".join(f"{value:.15g}" for value in point)
                yield f"The hypervolume's reference point for {title} is ({numbers})."
        if RELATIVE_HYPERVOLUME in columns:
            yield RELATIVE_HYPERVOLUME_NOTE

    def remarks(self) -> Iterator[str]:
        summary = self.summary
        if missed := summary.runs_without_extremes:
            text = f"{count_of(missed, 'run')} did not find both extremes within the budget"
            if any(cell.variant.rule == USER_RULE for cell in summary.cells):
                text += ", or lost one again"
            yield f"{text}."
        if without_front := summary.runs_without_front:
            yield f"{count_of(without_front, 'run')} found no feasible point."
        if missing := summary.missing_indicators:
            yield f"These are empty where runs were stored without them: {', '.join(missing)}."

    def comparison_fields(self) -> Row:
        return verdict_fields(self.verdicts) if self.verdicts else {}

    def comparison_lines(self) -> Iterator[str]:
        for verdict in self.verdicts:
            yield ""
            yield from map(plain, verdict_lines(verdict))

    def drawing(self, look: Look) -> Drawing:
        return partial(draw_sweep, self.plan, self.verdicts, look)


class PaperReport(SweepReport):
    def _own_columns(self) -> list[str]:
        settings = ["population", "variant", "window"]
        return [*settings, "quartiles", "paper", "best", "bound", "guarantee_broken"]

    def paper_columns(self) -> dict[str, str]:
        return super().paper_columns() | {"paper": "Zheng and Doerr", "bound": "Bound"}

    def charts(self) -> charts.Figure:
        return charts.paper_figure(self.summary)

    def drawing(self, look: Look) -> Drawing:
        return partial(draw_charts, self.charts(), look)


class ScalingReport(SweepReport):
    def _own_columns(self) -> list[str]:
        return ["bits", "population", "variant", "median", "median_ci", "mean", "mean_ci", "best"]

    def own_fields(self) -> Row:
        names = dict.fromkeys(cell.variant.name for cell in self.plan.cells)
        fits = {name: self.summary.growth(name) for name in names}
        return {"growth": {name: fit._asdict() if fit else None for name, fit in fits.items()}}

    def growth_lines(self) -> Iterator[str]:
        for name, fit in self.own_fields()["growth"].items():
            if fit:
                rise = f"{fit['per_doubling']:+.3f} (standard error {fit['standard_error']:.3f})"
                yield f"{name}: the mean MEI changes by {rise} for each doubling of n"

    def charts(self) -> charts.Figure:
        return charts.scaling_figure(self.summary)

    def drawing(self, look: Look) -> Drawing:
        return partial(draw_charts, self.charts(), look)
