"""What an experiment gives to a program."""

import io
import json
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sim.checks import one_of, real_number
from sim.experiments.progress import Progress
from sim.experiments.runtime import Runtimes
from sim.experiments.summary import Summary
from sim.files import replacing
from sim.reports.failures import failure_lines
from sim.reports.figures.saving import MAX_WIDTH, MIN_WIDTH, Look, figure_of
from sim.reports.report import Report
from sim.reports.rows import EXPERIMENT_FORMATS, Row, strict, write_rows
from sim.reports.runtime_report import RuntimeReport
from sim.reports.sweep_report import PaperReport, ScalingReport, SweepReport

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def report_on(progress: Progress) -> Report:
    if isinstance(progress, Runtimes):
        return RuntimeReport(progress)
    assert isinstance(progress, Summary)
    kinds = {"paper": PaperReport, "scaling": ScalingReport}
    return kinds.get(progress.plan.name, SweepReport)(progress)


def look_of(title: bool, notes: bool, width: float | None) -> Look:
    inches = None if width is None else real_number(width, "the width", MIN_WIDTH, MAX_WIDTH)
    return Look(bool(title), bool(notes), inches)


class Result:
    """The result of `sim.sweep`, `sim.runtime` or `sim.load_experiment`.

    rows: a dictionary for each setting and window, as in the command's JSON.
    runs: a dictionary for each run and window, as in the file of `--raw`.
    seed: the seed from which the seeds of all runs come.
    failures: a line for each run that your own code has ended.

    These have an entry for each problem and window, as in the JSON of `--compare`:
    subjects, conclusions, claims, notes, winners, advice and, for runtimes, pairs.

    >>> import sim
    >>> result = sim.sweep(bits=20, population=6, runs=3, seed=1, progress=False)
    >>> [row["variant"] for row in result.rows], len(result.runs)
    (['classic', 'current', 'steady'], 9)
    """

    def __init__(self, report: Report, runs: list[Row]) -> None:
        self.report = report
        # How `print` shows it.
        self.format = "table"
        self.compare = True
        self.rows: list[Row] = _as_in_json([strict(row) for row in report.rows])
        self.runs = runs
        self.seed = report.plan.seed
        self.failures = failure_lines(report.progress)

    @cached_property
    def _comparison(self) -> Row:
        fields: Row = _as_in_json(self.report.comparison_fields())
        return fields

    @property
    def subjects(self) -> list[str]:
        """The problem, and the window, that each conclusion is about."""
        return list(self._comparison.get("subjects", []))

    @property
    def conclusions(self) -> list[str]:
        """At most three sentences each."""
        return list(self._comparison.get("conclusions", []))

    @property
    def claims(self) -> list[list[Row]]:
        """The values behind each sentence of the conclusions."""
        return list(self._comparison.get("claims", []))

    @property
    def notes(self) -> list[list[str]]:
        """What else a reader of the conclusions should know."""
        return list(self._comparison.get("notes", []))

    @property
    def winners(self) -> list[list[Row]]:
        """The settings that clearly win by the sign test. There may be none."""
        return list(self._comparison.get("winners", []))

    @property
    def advice(self) -> list[list[str]]:
        """The lines to paste into a script."""
        return list(self._comparison.get("advice", []))

    @property
    def pairs(self) -> list[list[Row]]:
        """For runtimes: the Mann–Whitney test of each two settings with the same N."""
        return list(self._comparison.get("pairs", []))

    @property
    def comparisons(self) -> dict[str, list[Row]]:
        """The rankings, by the name of their measure."""
        return dict(self._comparison.get("comparisons", {}))

    def text(self, format: str = "table", compare: bool = True) -> str:
        """Return what the command prints with `--format`: "table", "csv", "json" or "latex"."""
        file = io.StringIO()
        self.report.write(file, one_of(format, "format", EXPERIMENT_FORMATS), compare)
        return file.getvalue()

    def figure(
        self, *, title: bool = True, notes: bool = True, width: float | None = None
    ) -> "Figure":
        """Return the figure of `--plot`, as Matplotlib's own object.

        title, notes: False leaves them out, for a paper that sets its own caption.
        width: in inches. By default one panel is 3.4 wide, and several are 7.
        """
        return figure_of(self.report.drawing(look_of(title, notes, width)))

    def save_runs(self, path: str | PathLike[str]) -> None:
        """Write `runs` to a CSV file, as `--raw` does."""
        with replacing(Path(path)) as file:
            text = io.TextIOWrapper(file, "utf-8", newline="")
            write_rows(text, self.runs, "csv", {}, {})
            text.detach()

    def __repr__(self) -> str:
        return self.text(self.format, self.compare).rstrip("\n")

    def _repr_html_(self) -> str:
        return self.report.as_html()


def _as_in_json(value: object) -> Any:
    return json.loads(json.dumps(value))
