"""`nsga-lab thin`: keep K evenly spread rows of a user's own front."""

import gzip
import lzma
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.files import BYTE_ORDER_MARK, replacing
from sim.settings import CROWDING_RULES, MAX_SEED
from tui.cli.options import Ascii, choice, split_list
from tui.cli.output import announcing_compilation, quiet_on_closed_pipe, remark
from tui.text.wording import plain

if TYPE_CHECKING:
    from sim.fronts.source import Source
    from sim.fronts.table import Table
    from sim.fronts.thinning import Thinning

MAX_POINTS_IN_VIEW = 20_000


def _read(file: str, output: Path | None) -> "Source":
    from sim.fronts.source import read_source

    if file == "-" and os.isatty(0):
        raise ValueError("- reads standard input, but nothing is piped in")
    with open(0 if file == "-" else file, "rb", closefd=file != "-") as stream:
        if (
            output
            and output.exists()
            and os.path.samestat(output.stat(), os.fstat(stream.fileno()))
        ):
            raise ValueError(f"-o would overwrite the input, {output}")
        return read_source(stream, "standard input" if file == "-" else file)


def _print(rows: Iterable[str]) -> None:
    with quiet_on_closed_pipe():
        if sys.stdout.isatty():
            for row in rows:
                print(
                    re.sub(r"[^\t\r\n]+", lambda run: plain(run[0]), row).replace("\r", ""), end=""
                )
        else:
            sys.stdout.buffer.writelines(row.encode() for row in rows)


def _save(rows: Iterable[str], source: "Source", path: Path) -> None:
    """In the input's own encoding, so that the program that wrote it can open it."""
    data = (BYTE_ORDER_MARK * source.has_mark + "".join(rows)).encode(source.encoding)
    if path.suffix.lower() in (".gz", ".xz"):
        data = gzip.compress(data) if path.suffix.lower() == ".gz" else lzma.compress(data)
    with replacing(path) as file:
        file.write(data)


def _choose_in_view(table: "Table", thinning: "Thinning", keep: int, ascii_only: bool) -> int:
    """The K at which the user left the view."""
    from tui.apps.front_viewer import FrontApp
    from tui.terminal.session import open_link, run_app

    if len(thinning.points) > MAX_POINTS_IN_VIEW:
        raise ValueError(
            f"--view shows at most {MAX_POINTS_IN_VIEW:,} distinct rows; thin the file first"
        )
    if not os.isatty(0) and os.isatty(1):
        # The rows came through standard input; the keys come from the terminal.
        os.dup2(os.open(os.ttyname(1), os.O_RDWR), 0)
    if not os.isatty(1):
        raise ValueError("--view needs a terminal; to save its rows, use -o")
    link = open_link(ascii_only)
    with announcing_compilation():
        thinning.trace(1, "current")
    app = FrontApp(table, thinning, keep, link)
    if status := run_app(app):
        raise typer.Exit(status)
    return app.view.keep


def thin(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A table, or - for standard input.")],
    keep: Annotated[int, typer.Option(help="How many rows to keep.")],
    rule: Annotated[str, choice("rule", CROWDING_RULES, "How rows are removed.")] = "current",
    objectives: Annotated[
        list[str] | None, typer.Option(help="Columns by name or position, with commas.")
    ] = None,
    maximise: Annotated[
        list[str] | None,
        typer.Option("--maximise", "--maximize", help="Columns, or all. The rest are minimised."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Write the rows here.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Breaks ties.")] = 1,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Where the file leaves it unclear.")
    ] = None,
    decimal: Annotated[
        str | None, choice("decimal", ("point", "comma"), "Where the file leaves it unclear.")
    ] = None,
    view: Annotated[bool, typer.Option("--view", help="Watch both rules, and adjust K.")] = False,
    ascii: Ascii = False,
) -> None:
    """Keep K evenly spread rows of your own front, and compare both rules."""
    whole_number(keep, "--keep", 1, MAX_SEED)
    whole_number(seed, "--seed", 0, MAX_SEED)
    output = None if output == Path("-") else output

    from sim.fronts.table import Request, read_table

    wanted, maximised = (split_list(",".join(words or [])) for words in (objectives, maximise))
    table = read_table(_read(file, output), Request(wanted, maximised, header, decimal))

    from sim.fronts.thinning import Thinning
    from tui.text.front_report import reading_report, rules_report

    thinning = Thinning(table.points, table.maximised, seed)
    if view:
        keep = _choose_in_view(table, thinning, keep, ascii)
    with announcing_compilation():
        traces = [thinning.trace(keep, each) for each in CROWDING_RULES]
    kept = thinning.kept_rows(keep, traces[CROWDING_RULES.index(rule)])
    if output:
        _save(table.text_of(kept), table.source, output)
    elif not view:
        _print(table.text_of(kept))

    for line in reading_report(table, thinning):
        remark(line)
    if keep > len(kept):
        remark(f"--keep {keep:,} is more than the {len(kept):,} usable rows, so all are kept")
    else:
        remark(f"kept: {len(kept):,} rows{f', in {output}' if output else ''}")
    for line in rules_report(thinning, traces, rule):
        remark(line)
