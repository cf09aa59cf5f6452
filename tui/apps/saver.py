"""The menu of what can be saved, and saving it without holding the app up."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TextIO

from textual.app import App

from sim.errors import InputError
from sim.experiments.summary import Summary
from sim.files import write_new_file
from sim.reports.failures import failure_report
from sim.reports.figures.saving import FILE_TYPES, Drawing, Look, write_figure
from sim.reports.sweep_report import SweepReport
from sim.reports.wording import plain
from sim.tables import solutions
from tui.apps.recorder import Recording, latest_stretch
from tui.playback import commands
from tui.playback.playback import Playback
from tui.playback.scene import Scene
from tui.screens.dialog import Chooser
from tui.screens.seeds import SeedsScreen
from tui.terminal.link import Link
from tui.text.exports import HistoryTable
from tui.text.front_figure import draw_lanes

Writer = Callable[[TextIO], object]
# By their titles in the menu.
Offers = dict[str, Callable[[], object]]


class Saver:
    def __init__(
        self, app: App[None], playback: Playback, link: Link, held_scene: Callable[[], Scene | None]
    ) -> None:
        self._app = app
        self._link = link
        self._held_scene = held_scene
        self._playback = playback

    def save_screen(self) -> None:
        if self._may_save():
            self._save_picture(self._app.export_screenshot())

    def open_menu(self) -> None:
        if not self._may_save():
            return
        screen = self._app.screen
        offers: Offers = {}
        if isinstance(screen, SeedsScreen) and screen.summary.is_complete:
            offers |= self._offers_of_seeds(screen.summary)
        if self._playback.frame:
            scene = self._held_scene()
            offers |= self._offers_of_lanes(with_figure=not offers)
            if recording := scene and latest_stretch(scene):
                offers[recording.title] = partial(self._record, recording)
        offers["The screen (SVG)"] = partial(self._save_picture, self._app.export_screenshot())

        def save_chosen(title: str | None) -> None:
            if title:
                offers[title]()

        menu = Chooser("Save in the current directory", {title: title for title in offers})
        self._app.push_screen(menu, save_chosen)

    def _may_save(self) -> bool:
        if self._playback.launch.allowance.may_write_files:
            return True
        self._app.notify("A guest cannot save files. Press l for a command that opens this moment.")
        return False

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
            self._save(table.extent, self._moment, ".csv", table.write_csv)

        self._playback.ask(commands.AskHistory(), save)

    def _save_figure(self, suffix: str) -> None:
        def save(lanes: list[solutions.Solutions]) -> None:
            write = _figure_writer(partial(draw_lanes, lanes), suffix)
            self._save("the figure", f"{_moment_of(lanes)}-figure", suffix, write)

        self._playback.ask(commands.AskSolutions(with_genomes=False), save)

    def _record(self, recording: Recording) -> None:
        size = self._app.size
        theme = "dark" if self._app.current_theme.dark else "light"
        self._app.notify("Recording. That takes some seconds, and you can go on meanwhile.")
        stem = self._stem(self._moment)
        self._keep(
            "the recording", partial(recording.make, stem, size, theme, self._link.ascii_only)
        )

    def _save_picture(self, picture: str) -> None:
        self._save("the screen", self._moment, ".svg", lambda file: file.write(picture))

    @property
    def _moment(self) -> str:
        frame = self._playback.frame
        return f"gen{frame.generation if frame else 0}"

    def _stem(self, name: str) -> str:
        return f"nsga-lab-seed{self._playback.lanes[0].seed}-{name}"

    def _save(self, what: str, name: str, suffix: str, write: Writer) -> None:
        self._keep(what, partial(write_new_file, self._stem(name), suffix, write))

    def _keep(self, what: str, make_file: Callable[[], Path]) -> None:
        def save() -> None:
            try:
                path = make_file()
            except Exception as error:
                # Even a bug in a figure's drawing must not end the app, and lose the run.
                reason = plain(getattr(error, "strerror", None) or str(error))
                self._app.notify(f"Could not save {what}: {reason}", severity="error", markup=False)
            else:
                self._app.notify(f"Saved {what} as {path}", markup=False)

        self._app.run_worker(save, thread=True)


def _moment_of(lanes: list[solutions.Solutions]) -> str:
    return f"gen{lanes[0].measures.generation}"


def _figure_writer(draw: Drawing, suffix: str) -> Writer:
    return lambda file: write_figure(draw, suffix, file.buffer)
