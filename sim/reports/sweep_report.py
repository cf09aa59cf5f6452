"""The report on an experiment that measures in windows."""

from collections.abc import Iterator
from functools import cached_property, partial

from sim.experiments.columns import main_fields
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict, verdicts
from sim.indicators.table import INDICATORS, in_order_of_release
from sim.reports import charts
from sim.reports.figures.curves import draw_charts
from sim.reports.figures.saving import Drawing, Look
from sim.reports.figures.sweep import draw_sweep
from sim.reports.report import Report, heading_of, varied_settings
from sim.reports.rows import Row
from sim.reports.verdict import opening_line, verdict_fields, verdict_lines
from sim.reports.wording import count_of, plain
from sim.variants import USER_RULE


class SweepReport(Report):
    def __init__(self, summary: Summary) -> None:
        super().__init__(summary)
        self.summary = summary

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return verdicts(self.summary)

    def main_columns(self) -> list[str]:
        lacking = ["runs_without_extremes"] if self.summary.runs_without_extremes else []
        return [*self._own_columns(), *lacking]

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
        return columns | ({"mean": "Widest gap", "std": "SD"} if "gap" in judged else {})

    def paper_note(self) -> str:
        return "Values are medians over the runs, and each SD is that of the runs' own values."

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

    def conclusion_lines(self) -> list[str]:
        return [opening_line(verdict) for verdict in self.verdicts]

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
