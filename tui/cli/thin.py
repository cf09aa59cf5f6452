"""`nsga-lab thin`: keep K evenly spread rows of a user's own front."""

import gzip
import lzma
import math
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.files import BYTE_ORDER_MARK, replacing
from sim.settings import CROWDING_RULES, MAX_SEED, RULES
from tui.cli.options import Ascii, choice, split_list
from tui.cli.output import announcing_compilation, quiet_on_closed_pipe, remark
from tui.text.wording import plain

if TYPE_CHECKING:
    from sim.tables.choice import Choice
    from sim.tables.source import Source

MAX_POINTS_IN_VIEW = 20_000
MAX_POINTS_IN_A_RIVALS_VIEW = 3000
MOST_POINTS_TO_TRY_SPEA2 = 20_000
NOT_WRITTEN = (".xlsx", ".xls", ".ods", ".npy", ".parquet", ".mat")


def _read(file: str, output: Path | None, encoding: str | None, sheet: str | None) -> "Source":
    from sim.tables.source import read_source

    if file == "-" and os.isatty(0):
        raise ValueError("- reads standard input, but nothing is piped in")
    with open(0 if file == "-" else file, "rb", closefd=file != "-") as stream:
        if (
            output
            and output.exists()
            and os.path.samestat(output.stat(), os.fstat(stream.fileno()))
        ):
            raise ValueError(f"-o would overwrite the input, {output}")
        return read_source(stream, "standard input" if file == "-" else file, encoding, sheet)


def _print(rows: Iterable[str]) -> None:
    with quiet_on_closed_pipe():
        if sys.stdout.isatty():
            for row in rows:
                print(
                    re.sub(r"[^\t\r\n]+", lambda run: plain(run[0]), row).replace("\r", ""), end=""
                )
        else:
            sys.stdout.buffer.writelines(row.encode(errors="replace") for row in rows)


def _save(rows: Iterable[str], source: "Source", path: Path) -> None:
    """In the input's own encoding, so that the program that wrote it can open it."""
    data = (BYTE_ORDER_MARK * source.has_mark + "".join(rows)).encode(source.encoding)
    if path.suffix.lower() in (".gz", ".xz"):
        data = gzip.compress(data) if path.suffix.lower() == ".gz" else lzma.compress(data)
    with replacing(path) as file:
        file.write(data)


def _reference(text: str | None) -> list[float] | None:
    try:
        point = None if text is None else [float(item) for item in split_list(text)]
    except ValueError:
        point = [math.nan]
    if point is not None and not all(abs(value) <= 1e300 for value in point):
        raise ValueError(f"--reference takes numbers with commas between them, not {text!r}")
    return point


def _compared_rules(choice: "Choice", rule: str) -> list[str]:
    """Crowding distance spreads poorly in three objectives or more, so SPEA2 is tried there too."""
    thinning = choice.thinning
    tries_spea2 = thinning.varies.sum() > 2 and len(thinning.points) <= MOST_POINTS_TO_TRY_SPEA2
    return list(dict.fromkeys([*CROWDING_RULES, *["spea2"] * bool(tries_spea2), rule]))


def _choose_in_view(choice: "Choice", rule: str, keep: int, ascii_only: bool) -> int:
    """The K at which the user left the view."""
    from tui.apps.front_viewer import FrontApp
    from tui.terminal.session import open_link, run_app

    rules = CROWDING_RULES if rule in CROWDING_RULES else ("current", rule)
    most = MAX_POINTS_IN_VIEW if rule in CROWDING_RULES else MAX_POINTS_IN_A_RIVALS_VIEW
    if len(choice.thinning.points) > most:
        raise ValueError(
            f"--view shows at most {most:,} distinct rows with this rule; thin the file first"
        )
    if not os.isatty(0) and os.isatty(1):
        # The rows came through standard input; the keys come from the terminal.
        os.dup2(os.open(os.ttyname(1), os.O_RDWR), 0)
    if not os.isatty(1):
        raise ValueError("--view needs a terminal; to save its rows, use -o")
    link = open_link(ascii_only)
    with announcing_compilation():
        for each in rules:
            choice.trace(1, each)
    app = FrontApp(choice, rules, keep, link)
    if status := run_app(app):
        raise typer.Exit(status)
    return app.view.keep


def thin(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A table, or - for standard input.")],
    keep: Annotated[int | None, typer.Option(help="How many rows to keep.")] = None,
    front: Annotated[bool, typer.Option("--front", help="Keep only non-dominated rows.")] = False,
    rule: Annotated[str, choice("rule", RULES, "How rows are removed.")] = "current",
    objectives: Annotated[
        list[str] | None, typer.Option(help="Columns by name or position, with commas.")
    ] = None,
    maximise: Annotated[
        list[str] | None,
        typer.Option(
            "--maximise", "--maximize", help="Columns, all or none. The rest are minimised."
        ),
    ] = None,
    constraints: Annotated[
        list[str] | None,
        typer.Option(help="Columns that must be at most 0, conditions such as g>=1, or none."),
    ] = None,
    fill_infeasible: Annotated[
        bool, typer.Option("--fill-infeasible", help="Make up K with the least violating rows.")
    ] = False,
    reference: Annotated[
        str | None, typer.Option(metavar="A,B", help="The hypervolume's point.")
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
    encoding: Annotated[str | None, typer.Option(help="Where the file leaves it unclear.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook, by name or position.")] = None,
    view: Annotated[bool, typer.Option("--view", help="Watch two rules, and adjust K.")] = False,
    ascii: Ascii = False,
) -> None:
    """Keep K evenly spread rows of your own front, and compare the rules."""
    if keep is None and not front:
        raise ValueError("say how many rows to keep with --keep, or give --front")
    if fill_infeasible and (front or keep is None):
        raise ValueError("--fill-infeasible and --front contradict each other")
    whole_number(1 if keep is None else keep, "--keep", 1, MAX_SEED)
    whole_number(seed, "--seed", 0, MAX_SEED)
    output = None if output == Path("-") else output
    point = _reference(reference)
    if output and output.suffix.lower() in NOT_WRITTEN:
        raise ValueError(
            f"-o writes text, so a name that ends in {output.suffix} would mislead; use .csv"
        )

    from sim.tables.choice import Choice
    from sim.tables.roles import Request
    from sim.tables.table import read_table
    from tui.text.front_report import reading_report, rules_report

    wanted, maximised, limits = (
        split_list(",".join(words or [])) for words in (objectives, maximise, constraints)
    )
    request = Request(wanted, maximised, header, decimal, limits)
    table = read_table(_read(file, output, encoding, sheet), request)
    chosen = Choice(table, seed, point, front)
    keep = keep or chosen.most
    if view:
        keep = _choose_in_view(chosen, rule, keep, ascii)
    with announcing_compilation():
        traces = {each: chosen.trace(keep, each) for each in _compared_rules(chosen, rule)}
    kept = chosen.kept_rows(keep, traces[rule], fill_infeasible)
    if output:
        _save(table.text_of(kept), table.source, output)
    elif not view:
        _print(table.text_of(kept))

    for line in reading_report(chosen):
        remark(line)
    if keep > len(kept):
        kind = (
            "non-dominated" if front else "feasible" if len(kept) < len(table.points) else "usable"
        )
        remark(f"--keep {keep:,} is more than the {len(kept):,} {kind} rows, so all are kept")
    else:
        infeasible = max(len(kept) - len(chosen.feasible), 0)
        notes = [f"{infeasible:,} of them infeasible"] * bool(infeasible) + [f"in {output}"] * bool(
            output
        )
        remark(", ".join([f"kept: {len(kept):,} rows", *notes]))
    for line in rules_report(chosen.thinning, list(traces.values()), rule, point is not None):
        remark(line)
