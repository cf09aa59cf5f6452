"""Advancing the lanes of `nsga-lab run`, and the files that it leaves however it ends."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from sim.comparison.lineup import Lineup
from sim.files import replacing
from tui.cli.output import check_destination, remark
from tui.terminal.signals import signals_held_back

if TYPE_CHECKING:
    from sim.engine.run import Run, Saved
    from sim.tables.solutions import Solutions


class Results:
    """Generations are the first lane's; the others take as many as its evaluations allow."""

    def __init__(self, lanes: Lineup, solutions: Path | None, plot: Path | None) -> None:
        self._solutions = solutions
        self._plot = plot
        self._runs: list[Run] = []
        # The last generation that all lanes have completed, if anything is to be saved.
        self._complete: tuple[int, list[Saved]] | None = None
        if solutions:
            from sim.tables.solutions import check_size

            if solutions.suffix.lower() != ".csv":
                raise ValueError(f"--solutions needs a name that ends in .csv, not {solutions}")
            check_destination(solutions, "--solutions")
            check_size(lanes)
        if plot:
            from tui.text.figures import check_figure_path

            check_figure_path(plot)
            check_destination(plot, "--plot")

    def advance_to(self, generation: int) -> None:
        """For the files, lanes move together in short steps, and each step's end is kept."""
        from sim.engine.run import slice_length

        first = self._runs[0].settings
        is_saved = self._solutions or self._plot
        step = (
            1
            if any(run.settings.has_users_code for run in self._runs)
            else max(slice_length(first) // first.population, 1)
        )
        on_the_way = range(self._runs[0].generation + step, generation, step) if is_saved else ()
        for reached in chain(on_the_way, [generation]):
            for run in self._runs:
                own = (reached + 1) * first.population // run.settings.population - 1
                run.advance(max(own - run.generation, 0))
            if is_saved:
                self._complete = reached, [run.checkpoint() for run in self._runs]

    @contextmanager
    def taken_from(self, runs: list["Run"]) -> Iterator[None]:
        self._runs = runs
        why = ", the last that all lanes completed"
        try:
            yield
            why = ""
        finally:
            if self._complete:
                with signals_held_back():
                    self._save(f"generation {self._complete[0]:,}{why}", self._complete[1])

    def _save(self, moment: str, checkpoints: list["Saved"]) -> None:
        """A file that cannot be written does not keep the other from being saved."""
        from sim.tables.solutions import Solutions

        for run, checkpoint in zip(self._runs, checkpoints, strict=True):
            run.restore(checkpoint)
        lanes = [Solutions.of(run, with_genomes=bool(self._solutions)) for run in self._runs]
        faults = []
        for path, save, content in (
            (self._solutions, _save_solutions, "holds the solutions of"),
            (self._plot, _save_plot, "shows"),
        ):
            if path is None:
                continue
            try:
                save(lanes, path)
            except (OSError, ValueError) as error:
                faults.append(f"{path} was not saved: {getattr(error, 'strerror', None) or error}")
            else:
                remark(f"{path} {content} {moment}")
        if faults:
            raise ValueError("; ".join(faults))


def _save_solutions(lanes: list["Solutions"], path: Path) -> None:
    from sim.tables.solutions import write_csv

    with replacing(path) as file:
        text = io.TextIOWrapper(file, "utf-8", newline="")
        write_csv(lanes, text)
        text.detach()


def _save_plot(lanes: list["Solutions"], path: Path) -> None:
    from tui.text.figures import draw_lanes, save_figure

    save_figure(partial(draw_lanes, lanes), path)
