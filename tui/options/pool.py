"""The options of `explain`: a small pool, and the step that it opens on."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.errors import InputError
from sim.limits import MAX_SEED
from sim.setting_table import draw_seed
from sim.variants import CROWDING_RULES, RULES
from tui.options.declaring import choice
from tui.options.looks import StepOptions
from tui.options.reading import ReadingOptions
from tui.playback.scene import Look, Scene

if TYPE_CHECKING:
    from sim.selection.by_hand import NamedPool


@dataclass
class PoolOptions(StepOptions):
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

    points: Annotated[
        int | None, typer.Option(help="How many are drawn. Default: five more than stay.")
    ] = None

    def scene(self, reading: ReadingOptions) -> tuple[Scene, list[str]]:
        """Return it with the remarks on how the file was read."""
        if self.seed is not None:
            whole_number(self.seed, "--seed", 0, MAX_SEED)
        if self.keep is not None:
            whole_number(self.keep, "--keep", 1, MAX_SEED)
        remarks: list[str] = []
        if self.file is None:
            pool = self._drawn(reading)
        else:
            pool, remarks = self._read(self.file, reading)
        pool = replace(pool, rules=(self.rule,) if self.rule else CROWDING_RULES)
        look = self.look(pool.points.shape[1])
        _check_look(look, pool)
        return Scene(pool=pool, look=look), remarks

    def _drawn(self, reading: ReadingOptions) -> "NamedPool":
        from sim.selection.by_hand import DEFAULT_KEEP, DRAWN_KEEPS, SURPLUS, drawn_pool

        if words := reading.words():
            raise InputError(f"{words[0]} is about a file, but none is given")
        seed = draw_seed() if self.seed is None else self.seed
        if self.points is not None:
            fewest, *_, most = (keep + SURPLUS for keep in DRAWN_KEEPS)
            pool = drawn_pool(seed, whole_number(self.points, "--points", fewest, most) - SURPLUS)
            keep = whole_number(self.keep or pool.keep, "--keep", 1, self.points)
            return replace(pool, keep=keep)
        keep = self.keep or DEFAULT_KEEP
        if keep not in DRAWN_KEEPS:
            limits = f"from {DRAWN_KEEPS[0]} to {DRAWN_KEEPS[-1]}"
            raise InputError(f"without a file, --keep is {limits}, not {keep:,}")
        return drawn_pool(seed, keep)

    def _read(self, file: str, reading: ReadingOptions) -> tuple["NamedPool", list[str]]:
        from sim.selection.by_hand import MAX_POINTS, NamedPool, letters
        from sim.selection.trace import Names
        from sim.tables.choice import Choice
        from sim.tables.row_names import column_of_names, names_of
        from tui.text.front_report import reading_report

        if self.points is not None:
            raise InputError("--points is about drawn points, but a file is given")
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
            read_by=() if file == "-" else (file, *reading.words()),
        )
        return pool, remarks


def _check_look(look: Look, pool: "NamedPool") -> None:
    from sim.selection.walk import Walk
    from tui.text.selection.steps import moment_named, row_named, step_name

    traces = pool.traces()
    if look.side in ("2", "both") and len(traces) == 1:
        raise InputError(f"--side {look.side} needs two rules, so not with --rule")
    if look.select is not None and row_named(traces[0], look.select) is None:
        raise InputError(f"--select: no point is called {look.select!r}")
    walk = Walk(traces, is_asking=look.ask)
    if look.step and not moment_named(walk, look.step, look.side == "2", look.answered):
        lasts = {each.stage: step_name(each) for each in walk.moments if each.side == 0}
        raise InputError(
            f"this selection has no step {look.step}; its stages end with "
            f"{', '.join(lasts.values())}"
        )
