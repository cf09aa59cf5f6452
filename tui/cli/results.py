"""Advancing the lanes of `nsga-lab run`, and the files that it leaves however it ends."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sim.comparison.lineup import Lineup
from sim.engine.slices import slice_length
from sim.files import check_csv_destination, check_destination, replacing
from tui.cli.output import put_earlier_files_back, remark, save_each
from tui.terminal.signals import signals_held_back

if TYPE_CHECKING:
    from sim.engine.run import Run, Saved
    from sim.tables.solutions import Solutions

_Save = Callable[[list["Solutions"], Path], None]


class _Completed(NamedTuple):
    generation: int
    checkpoints: list["Saved"]


class ResultFiles:
    """Generations are the first lane's; the others take as many as its evaluations allow."""

    def __init__(self, lanes: Lineup, solutions: Path | None, plot: Path | None) -> None:
        self._lanes = lanes
        self._solutions = solutions
        self._plot = plot
        self._runs: list[Run] = []
        # The last generation that all lanes have completed, if anything is to be saved.
        self._complete: _Completed | None = None
        if solutions:
            from sim.tables.solutions import check_size

            check_csv_destination(solutions, "--solutions")
            check_size(lanes)
        if plot:
            from sim.reports.figures.saving import check_figure_path

            check_figure_path(plot)
            check_destination(plot, "--plot")

    def advance_to(self, generation: int) -> None:
        """For the files, lanes move together in short steps, and each step's end is kept."""
        if not (self._solutions or self._plot):
            self._advance_all(generation)
            return
        step = self._generations_in_a_step()
        on_the_way = range(self._runs[0].generation + step, generation, step)
        for reached in chain(on_the_way, [generation]):
            self._advance_all(reached)
            self._complete = _Completed(reached, [run.checkpoint() for run in self._runs])

    def advance_within(self, script: "Run", generation: int) -> bool:
        """Advance to this generation, unless the script's run ends by then. Return whether it does.

        The other lanes then get as many evaluations, as nearly as their offspring allow.
        """
        engine = script.engine
        own_time = max((generation + 1) * self._lanes[0].population - engine.spec.population, 0)
        for _ in engine.look_for_script_end(own_time):
            pass
        end = engine.script_end
        if end is None or end.time > own_time:
            self.advance_to(generation)
            return False
        for run in self._runs:
            # A script's first population may be larger or smaller than N.
            besides_offspring = run.evaluations - run.time
            run.advance_to(end.time if run is script else end.evaluations - besides_offspring)
        if self._solutions or self._plot:
            checkpoints = [run.checkpoint() for run in self._runs]
            self._complete = _Completed(self._runs[0].generation, checkpoints)
        return True

    def _generations_in_a_step(self) -> int:
        if any(lane.has_users_code for lane in self._lanes):
            return 1
        return max(slice_length(self._lanes[0]) // self._lanes[0].population, 1)

    def _advance_all(self, generation: int) -> None:
        evaluations = (generation + 1) * self._lanes[0].population
        for lane, run in zip(self._lanes, self._runs, strict=True):
            own_generation = evaluations // lane.population - 1
            run.advance(max(own_generation - run.generation, 0))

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
                    self._save(self._complete, why)

    def _save(self, moment: _Completed, why: str) -> None:
        from sim.tables.solutions import Solutions

        put_earlier_files_back()
        for run, checkpoint in zip(self._runs, moment.checkpoints, strict=True):
            run.restore(checkpoint)
        lanes = [Solutions.of(run, with_genomes=bool(self._solutions)) for run in self._runs]

        def saver(save: _Save, content: str) -> Callable[[Path], None]:
            def save_and_say(path: Path) -> None:
                save(lanes, path)
                remark(f"{path} {content} generation {moment.generation:,}{why}")

            return save_and_say

        savers = {}
        if self._solutions:
            savers[self._solutions] = saver(_save_solutions, "holds the solutions of")
        if self._plot:
            savers[self._plot] = saver(_save_plot, "shows")
        save_each(savers)


def _save_solutions(lanes: list["Solutions"], path: Path) -> None:
    from sim.tables.solutions import write_csv

    with replacing(path) as file:
        text = io.TextIOWrapper(file, "utf-8", newline="")
        write_csv(lanes, text)
        text.detach()


def _save_plot(lanes: list["Solutions"], path: Path) -> None:
    from sim.reports.figures.saving import save_figure
    from tui.text.front_figure import draw_lanes

    save_figure(partial(draw_lanes, lanes), path)
