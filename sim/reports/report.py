"""What there is to say of an experiment, in each format."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TextIO

from sim.experiments.progress import Progress
from sim.indicators.table import INDICATORS
from sim.reports.failures import failure_lines
from sim.reports.figures.saving import Drawing, Look
from sim.reports.latex import write_latex
from sim.reports.rows import Row, fitted_widths, marked_cell, write_rows
from sim.reports.wording import capitalised, count_of, plain
from sim.setting_table import SETTINGS
from sim.spec import RunSpec
from sim.variants import GSEMO, VARIANTS

MAX_HTML_ROWS = 200
_SETTING_COLUMNS = ("problem", *SETTINGS)


class Report(ABC):
    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.plan = progress.plan

    @cached_property
    def rows(self) -> list[Row]:
        return self.progress.rows()

    @abstractmethod
    def main_columns(self) -> list[str]:
        """Return the fields that a table has room for."""

    @abstractmethod
    def paper_columns(self) -> dict[str, str]:
        """Return the measured fields that a paper's table shows, with their headings."""

    @abstractmethod
    def paper_notes(self) -> Iterator[str]:
        """Say what the caption of that table has to explain."""

    @abstractmethod
    def comparison_fields(self) -> Row:
        """Return what `--compare` adds to the JSON; nothing if no seed is there to compare."""

    @abstractmethod
    def comparison_lines(self) -> Iterator[str]: ...

    @abstractmethod
    def drawing(self, look: Look) -> Drawing: ...

    @abstractmethod
    def remarks(self) -> Iterator[str]:
        """Explain the values that are missing."""

    def own_fields(self) -> Row:
        """Return what only this kind of experiment has in its JSON."""
        return {}

    def write(self, file: TextIO, format: str, compares: bool) -> None:
        """Only JSON and a table have a place for the comparison."""
        if format == "latex":
            self._write_latex(file)
            return
        plan = self.plan
        about = {"experiment": plan.name, "seed": plan.seed, "runs": plan.runs, **self.own_fields()}
        if compares and format == "json":
            about |= self.comparison_fields()
        if self.progress.failures:
            about["failures"] = failure_lines(self.progress)
        write_rows(file, self.rows, format, about, fitted_widths(self.rows, self._columns()))
        if compares and format == "table":
            file.writelines(f"{line}\n" for line in self.comparison_lines())

    def _columns(self) -> list[str]:
        is_short = self.progress.finished < len(self.plan)
        return list(dict.fromkeys([*self.main_columns(), *(["runs"] if is_short else [])]))

    @property
    def _about(self) -> str:
        runs = count_of(self.plan.runs, "run")
        return f"Experiment {self.plan.name}, {runs} of each setting, seed {self.plan.seed}"

    def _write_latex(self, file: TextIO) -> None:
        """A setting that all rows share gets no column, and stands in the comment."""
        titles = {name: variant.title for name, variant in (VARIANTS | {GSEMO.name: GSEMO}).items()}
        problems = {cell.problem.name: cell.problem for cell in self.plan.cells}
        if len({problem.title for problem in problems.values()}) == len(problems):
            problem_titles = {name: problem.title for name, problem in problems.items()}
        else:
            problem_titles = {}
        rows = [
            row
            | {"variant": titles.get(row["variant"], row["variant"])}
            | {"problem": problem_titles.get(row["problem"], row["problem"])}
            for row in self.rows
        ]
        names = [name for name in _SETTING_COLUMNS if name in rows[0] and name != "seed"]
        varied = [*varied_settings(self.plan.cells), "variant"]
        matings = {(row["variant"], row["mating"]) for row in rows if row["mating"]}
        if len(matings) > len({variant for variant, _ in matings}):
            varied.insert(-1, "mating")
        if len(self.plan.windows) > 1:
            varied.append("window")
        headings = {name: heading_of(name) for name in varied} | self.paper_columns()
        if self.progress.finished < len(self.plan):
            headings["runs"] = "Runs"
        shared = []
        for name in names:
            # A setting that some rows lack, as the GSEMO lacks N, is shared by the others.
            values = {marked_cell(row, name) for row in rows if row[name] is not None}
            if name not in headings and len(values) == 1:
                shared.append(f"{name} {values.pop()}")
        if len(self.plan.windows) == 1:
            shared.append("generations {}-{}".format(*self.plan.windows[0]))
        comments = [", ".join([self._about, *shared])]
        if "mating" not in headings and len({mating for _, mating in matings}) > 1:
            by_variant = ", ".join(f"{mating} for {variant}" for variant, mating in sorted(matings))
            comments.append(f"The mating is {by_variant}.")
        comments += [*self.paper_notes(), "Of two middle values, a median is the lower."]
        write_latex(file, rows, headings, comments)

    def as_html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{_as_html(cell)}</{tag}>' for cell in cells)}</tr>"

        columns = self._columns()
        shown = self.rows[:MAX_HTML_ROWS]
        body = [line("td", [_html_cell(row, name) for name in columns]) for row in shown]
        texts = [f"{self._about}."]
        fields = self.comparison_fields()
        for place, subject in enumerate(fields.get("subjects", ())):
            texts += [f"{subject}: {fields['conclusions'][place]}", *fields["notes"][place]]
        if len(shown) < len(self.rows):
            texts.insert(1, f"These are the first {len(shown)} of {len(self.rows):,} rows.")
        if self.progress.failures:
            texts.insert(1, f"{count_of(len(self.progress.failures), 'run')} failed.")
        table = f"<table><thead>{line('th', columns)}</thead><tbody>{''.join(body)}</tbody></table>"
        paragraphs = "".join(f"<p>{_as_html(text)}</p>" for text in texts)
        # These classes keep Jupyter from reading dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{paragraphs}</div>'


def _html_cell(row: Row, name: str) -> str:
    """In a browser's font, numbers with a space between them read as one."""
    text = marked_cell(row, name)
    if not isinstance(row[name], list | tuple):
        return text
    return text.replace(" ", "–") if name == "window" else f"({text.replace(' ', ', ')})"


def _as_html(text: str) -> str:
    return html.escape(plain(text))


def heading_of(field: str) -> str:
    if field in INDICATORS:
        return capitalised(INDICATORS[field].title)
    if field in SETTINGS:
        return capitalised(SETTINGS[field].title)
    return "Generations" if field == "window" else capitalised(field)


def varied_settings(cells: Sequence[RunSpec]) -> list[str]:
    """What only follows from the problem does not count as varied."""
    requests = [cell.request() for cell in cells]
    problems = {request["problem"] for request in requests}
    varied = ["problem"] if len(problems) > 1 else []
    for name in SETTINGS:
        if name in ("mating", "offspring"):
            # The one always has a column, and the other has no value while it is the default.
            continue
        given = {(each["problem"], each[name]) for each in requests if each.get(name) is not None}
        if len(given) > len({problem for problem, _ in given}):
            varied.append(name)
    if any(request["offspring"] for request in requests):
        varied.append("offspring")
    return varied
