"""`nsga-lab explain`: go through one selection by hand."""

import json
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.errors import InputError
from sim.limits import MAX_SEED
from sim.setting_table import draw_seed
from sim.variants import CROWDING_RULES, RULES
from tui.cli.options import Ascii, Theme, choice, with_options
from tui.cli.output import quiet_on_closed_pipe, remark
from tui.cli.reading import ReadingOptions
from tui.terminal.streams import output, read_keys_from_terminal

if TYPE_CHECKING:
    from sim.selection.by_hand import NamedPool


@dataclass
class PoolOptions:
    file: Annotated[
        str | None,
        typer.Argument(metavar="[FILE]", help="A table, or - for standard input. Default: drawn."),
    ] = None
    keep: Annotated[
        int | None, typer.Option(help="How many stay. Default: half of a file's, or 4.")
    ] = None
    rule: Annotated[str | None, choice("rule", RULES, "Default: classic and current.")] = None
    seed: Annotated[
        int | None, typer.Option(help="Fixes the drawn points; with a file, it breaks ties.")
    ] = None

    def pool(self, reading: ReadingOptions) -> tuple["NamedPool", list[str]]:
        """Return the pool, and the remarks on how it was read."""
        if self.seed is not None:
            whole_number(self.seed, "--seed", 0, MAX_SEED)
        if self.keep is not None:
            whole_number(self.keep, "--keep", 1, MAX_SEED)
        remarks: list[str] = []
        if self.file is None:
            pool = self._drawn(reading)
        else:
            pool, remarks = self._read(self.file, reading)
        return replace(pool, rules=(self.rule,) if self.rule else CROWDING_RULES), remarks

    def _drawn(self, reading: ReadingOptions) -> "NamedPool":
        from sim.selection.by_hand import DEFAULT_KEEP, DRAWN_KEEPS, drawn_pool

        for name, value in vars(reading).items():
            if value not in (None, []):
                raise InputError(f"--{name} is about a file, but none is given")
        keep = self.keep or DEFAULT_KEEP
        if keep not in DRAWN_KEEPS:
            limits = f"from {DRAWN_KEEPS[0]} to {DRAWN_KEEPS[-1]}"
            raise InputError(f"without a file, --keep is {limits}, not {keep:,}")
        return drawn_pool(draw_seed() if self.seed is None else self.seed, keep)

    def _read(self, file: str, reading: ReadingOptions) -> tuple["NamedPool", list[str]]:
        from sim.selection.by_hand import MAX_POINTS, NamedPool, letters
        from sim.selection.trace import Names
        from sim.tables.choice import Choice
        from sim.tables.row_names import column_of_names, names_of
        from tui.text.front_report import reading_report

        table = reading.table(file)
        if len(table.points) > MAX_POINTS:
            raise InputError(
                f"{table.source.name} has {len(table.points):,} points, and explain takes at most "
                f"{MAX_POINTS}; for more, use nsga-lab thin, with --view to watch it"
            )
        seed = 1 if self.seed is None else self.seed
        chosen = Choice(table, seed, reference=None, only_front=False)
        rows = chosen.feasible
        remarks = list(reading_report(chosen))
        names = names_of(table, rows)
        if (column := column_of_names(table)) is not None:
            remarks.append(f"names: {table.columns.name(column)}")
        if names is None:
            names = letters(len(rows))
            remarks.append(f"no column has names, so the rows are called A to {names[-1]}")
        keep = self.keep or (len(rows) + 1) // 2
        if keep > len(rows):
            remarks.append(f"--keep {keep:,} is more than the {len(rows)} points, so all are kept")
        pool = NamedPool(
            title=Path(table.source.name).name,
            names=Names(names, table.names),
            points=table.points[rows],
            maximised=table.roles.maximised,
            keep=min(keep, len(rows)),
            seed=seed,
        )
        return pool, remarks


def _print(pool: "NamedPool", format: str, is_asking: bool) -> None:
    from tui.text.selection import answer_sheet

    if format == "json":
        text = json.dumps(answer_sheet.values(pool), allow_nan=False, indent=1)
    else:
        text = answer_sheet.exercise(pool) if is_asking else answer_sheet.working(pool)
    with quiet_on_closed_pipe():
        print(text, file=output(), flush=True)


def _show(pool: "NamedPool", is_asking: bool, ascii_only: bool, theme: str | None) -> int:
    from tui.terminal.session import open_link, run_app

    # A rule that cannot take these points says so before the screen opens.
    pool.traces()
    if not os.isatty(0):
        # The rows came through standard input; the keys come from the terminal.
        read_keys_from_terminal()
    link = open_link(ascii_only, theme)
    from tui.apps.one_screen import SelectionApp
    from tui.screens.selection.of_points import NamedPoolScreen
    from tui.widgets.selection.showing import Place

    place = Place(is_asking=is_asking)
    return run_app(SelectionApp(lambda: NamedPoolScreen(pool, place, link), link))


@with_options(PoolOptions, ReadingOptions)
def explain(
    options: PoolOptions,
    reading: ReadingOptions,
    ask: Annotated[
        bool, typer.Option("--ask", help="Predict each step; in Markdown, leave out the answers.")
    ] = False,
    format: Annotated[
        str | None, choice("format", ("markdown", "json"), "Print the working, with no screen.")
    ] = None,
    ascii: Ascii = False,
    theme: Theme = None,
) -> int:
    """Go through one selection by hand, on your own points or on drawn ones."""
    if ask and format == "json":
        raise InputError("--ask needs the screen or --format markdown")
    pool, remarks = options.pool(reading)
    status = 0
    if format or not output().isatty():
        _print(pool, format or "markdown", ask)
    else:
        status = _show(pool, ask, ascii, theme)
    for line in remarks:
        remark(line)
    return status
