"""The menu of what can be saved, and saving it without holding the app up."""

from collections.abc import Callable
from functools import partial
from typing import Any, TextIO

from textual.binding import Binding

from sim.experiments.summary import Summary
from sim.experiments.verdict import verdicts
from sim.tables import solutions
from tui.apps.base import while_running
from tui.apps.touring import TouringApp
from tui.playback import commands
from tui.playback.backend import Answered
from tui.playback.launch import Launch
from tui.screens.dialog import Chooser
from tui.screens.seeds import SeedsScreen
from tui.terminal.link import Link
from tui.text import figures
from tui.text.experiment_report import write_sweep
from tui.text.exports import write_new_file
from tui.text.wording import plain

Writer = Callable[[TextIO], object]
# By their titles in the menu.
Offers = dict[str, Callable[[], object]]


def _figure_writer(draw: figures.Drawing, suffix: str) -> Writer:
    return lambda file: figures.write_figure(draw, suffix, file.buffer)


class SavingApp(TouringApp):
    BINDINGS = [
        Binding("x", "save_menu", "Save solutions, history, a figure …"),
        Binding("X", "save_screen", "Save the screen as SVG"),
    ]

    def __init__(self, launch: Launch, link: Link | None = None) -> None:
        super().__init__(launch, link)
        self._after_answer: dict[commands.Question, Callable[[Any], object]] = {}

    def action_save_screen(self) -> None:
        if self._may_save():
            self._save_screen(self.export_screenshot())

    def action_save_menu(self) -> None:
        if not self._may_save():
            return
        offers: Offers = {}
        if isinstance(self.screen, SeedsScreen) and self.screen.summary.is_complete:
            offers |= self._offers_of_seeds(self.screen.summary)
        if self.frame:
            self.steer(commands.PauseAt(self.frame.time))
            offers |= self._offers_of_lanes(with_figure=not offers)
        offers["The screen (SVG)"] = partial(self._save_screen, self.export_screenshot())
        menu = Chooser("Save in the current directory", {title: title for title in offers})
        self.push_screen(menu, lambda title: offers[title]() if title else None)  # type: ignore[arg-type]

    def _may_save(self) -> bool:
        if not self.launch.allowance.may_write_files:
            self.notify("A guest cannot save files. Press l for a command that opens this moment.")
        return self.launch.allowance.may_write_files

    def _offers_of_seeds(self, summary: Summary) -> Offers:
        def report(format: str) -> Writer:
            return lambda file: write_sweep(file, summary, format, verdicts(summary))

        def save(what: str, suffix: str, write: Writer) -> Callable[[], object]:
            return partial(self._save, what, f"-verdict{suffix}", write, has_moment=False)

        draw = partial(figures.draw_sweep, summary)
        return {
            "The verdict with its rows (text)": save("the verdict", ".txt", report("table")),
            "The verdict with its rows (JSON)": save("the verdict", ".json", report("json")),
            **{
                f"A figure of all seeds ({suffix[1:].upper()})": save(
                    "the figure", suffix, _figure_writer(draw, suffix)
                )
                for suffix in figures.FILE_TYPES
            },
        }

    def _offers_of_lanes(self, with_figure: bool) -> Offers:
        return {
            "The solutions, with their variables (CSV)": self._save_solutions,
            "The history of the gaps (CSV)": self._save_history,
            **{
                f"A figure of the fronts and gaps ({suffix[1:].upper()})": partial(
                    self._save_figure, suffix
                )
                for suffix in figures.FILE_TYPES * with_figure
            },
        }

    def _save_solutions(self) -> None:
        try:
            solutions.check_size(self.lanes)
        except ValueError as error:
            self.notify(f"Could not save: {error}", severity="error", markup=False)
            return
        self._ask(
            commands.AskSolutions(with_genomes=True),
            lambda lanes: self._save(
                "the solutions", "-solutions.csv", partial(solutions.write_csv, lanes)
            ),
        )

    def _save_history(self) -> None:
        self._ask(
            commands.AskHistory(), lambda table: self._save(table.extent, ".csv", table.write_csv)
        )

    def _save_figure(self, suffix: str) -> None:
        def save(lanes: list[solutions.Solutions]) -> None:
            write = _figure_writer(partial(figures.draw_lanes, lanes), suffix)
            self._save("the figure", f"-figure{suffix}", write)

        self._ask(commands.AskSolutions(with_genomes=False), save)

    def _save_screen(self, picture: str) -> None:
        self._save("the screen", ".svg", lambda file: file.write(picture))

    def _ask(self, question: commands.Question, then: Callable[[Any], object]) -> None:
        self._after_answer[question] = then
        self.backend.send(question)

    @while_running(Answered)
    def _take_answer(self, event: Answered) -> None:
        if then := self._after_answer.pop(event.question, None):
            then(event.answer)

    def _save(self, what: str, ending: str, write: Writer, has_moment: bool = True) -> None:
        moment = f"-gen{self.frame.generation if self.frame else 0}" * has_moment
        stem, dot, suffix = f"nsga-lab-seed{self.lanes[0].seed}{moment}{ending}".rpartition(".")

        def save() -> None:
            try:
                path = write_new_file(stem, dot + suffix, write)
            except (OSError, ValueError) as error:
                reason = plain(getattr(error, "strerror", None) or str(error))
                self.notify(f"Could not save {what}: {reason}", severity="error", markup=False)
            else:
                self.notify(f"Saved {what} as {path}", markup=False)

        self.run_worker(save, thread=True)
