"""Saving what the lanes and their many seeds have found."""

from functools import partial
from typing import TextIO

from textual.app import App

from sim.errors import InputError
from sim.experiments.summary import Summary
from sim.reports.failures import failure_report
from sim.reports.figures.saving import FILE_TYPES, Drawing, Look, write_figure
from sim.reports.sweep_report import SweepReport
from sim.tables import solutions
from tui.apps.saver import Offers, Saver, Sharer, Writer
from tui.playback import commands
from tui.playback.playback import Playback
from tui.screens.distribution import DistributionScreen
from tui.screens.seeds import SeedsScreen
from tui.screens.selection.of_points import NamedPoolScreen
from tui.screens.selection.of_scenario import ScenarioScreen
from tui.text.exports import HistoryTable
from tui.text.front_figure import draw_lanes


class ResultSaver(Saver):
    def __init__(self, app: App[None], sharer: Sharer, playback: Playback) -> None:
        super().__init__(app, sharer)
        self._playback = playback

    @property
    def _shows_lanes(self) -> bool:
        return not isinstance(
            self._app.screen, NamedPoolScreen | ScenarioScreen | DistributionScreen
        )

    def _stem(self, name: str) -> str:
        if not self._shows_lanes:
            return super()._stem(name)
        frame = self._playback.frame
        moment = f"gen{frame.generation if frame else 0}"
        return f"nsga-lab-seed{self._playback.lanes[0].seed}-{name or moment}"

    def _offers_of_results(self) -> Offers:
        screen = self._app.screen
        offers: Offers = {}
        if isinstance(screen, SeedsScreen) and screen.summary.is_complete:
            offers |= self._offers_of_seeds(screen.summary)
        if self._playback.frame and self._shows_lanes:
            offers |= self._offers_of_lanes(with_figure=not offers)
        return offers

    def _offers_of_seeds(self, summary: Summary) -> Offers:
        report = SweepReport(summary)

        def save_verdict(format: str, suffix: str) -> None:
            def write(file: TextIO) -> None:
                report.write(file, format, compares=True)
                if summary.failures and format == "table":
                    print("", *failure_report(summary), sep="\n", file=file)

            self._save("the verdict", "verdict", suffix, write)

        offers: Offers = {
            "The verdict with its rows (text)": partial(save_verdict, "table", ".txt"),
            "The verdict with its rows (JSON)": partial(save_verdict, "json", ".json"),
            "Its rows as a table for a paper (LaTeX)": partial(save_verdict, "latex", ".tex"),
        }
        for suffix in FILE_TYPES:
            write = _figure_writer(report.drawing(Look()), suffix)
            title = f"A figure of all seeds ({suffix[1:].upper()})"
            offers[title] = partial(self._save, "the figure", "verdict", suffix, write)
        return offers

    def _offers_of_lanes(self, with_figure: bool) -> Offers:
        offers: Offers = {
            "The solutions, with their variables (CSV)": self._save_solutions,
            "The history of the gaps (CSV)": self._save_history,
        }
        if with_figure:
            for suffix in FILE_TYPES:
                title = f"A figure of the fronts and gaps ({suffix[1:].upper()})"
                offers[title] = partial(self._save_figure, suffix)
        return offers

    def _save_solutions(self) -> None:
        def save(lanes: list[solutions.Solutions]) -> None:
            write = partial(solutions.write_csv, lanes)
            self._save("the solutions", f"{_moment_of(lanes)}-solutions", ".csv", write)

        try:
            solutions.check_size(self._playback.lanes)
        except InputError as error:
            self._app.notify(f"Could not save: {error}", severity="error", markup=False)
        else:
            self._playback.ask(commands.AskSolutions(with_genomes=True), save)

    def _save_history(self) -> None:
        def save(table: HistoryTable) -> None:
            self._save(table.extent, "", ".csv", table.write_csv)

        self._playback.ask(commands.AskHistory(), save)

    def _save_figure(self, suffix: str) -> None:
        def save(lanes: list[solutions.Solutions]) -> None:
            write = _figure_writer(partial(draw_lanes, lanes), suffix)
            self._save("the figure", f"{_moment_of(lanes)}-figure", suffix, write)

        self._playback.ask(commands.AskSolutions(with_genomes=False), save)


def _moment_of(lanes: list[solutions.Solutions]) -> str:
    return f"gen{lanes[0].measures.generation}"


def _figure_writer(draw: Drawing, suffix: str) -> Writer:
    return lambda file: write_figure(draw, suffix, file.buffer)
