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
from sim.errors import InputError
from sim.files import BYTE_ORDER_MARK, replacing
from sim.limits import MAX_SEED
from sim.reports.wording import plain
from sim.setting_table import split_list
from sim.variants import CROWDING_RULES, RULES
from tui.cli.output import announcing_compilation, quiet_on_closed_pipe, remark
from tui.options.declaring import Ascii, choice, with_options
from tui.options.reading import ReadingOptions
from tui.terminal.streams import read_keys_from_terminal

if TYPE_CHECKING:
    from sim.tables.choice import Choice
    from sim.tables.source import Source

MAX_POINTS_IN_VIEW = 20_000
MAX_POINTS_IN_A_RIVALS_VIEW = 3000
MAX_POINTS_TO_TRY_SPEA2 = 20_000
NOT_WRITTEN = (".xlsx", ".xls", ".ods", ".npy", ".parquet", ".mat")


def _print(rows: Iterable[str]) -> None:
    with quiet_on_closed_pipe():
        if sys.stdout.isatty():
            for row in rows:
                printable = re.sub(r"[^\t\r\n]+", lambda run: plain(run[0]), row)
                print(printable.replace("\r", ""), end="")
        else:
            sys.stdout.buffer.writelines(row.encode(errors="replace") for row in rows)


def _save(rows: Iterable[str], source: "Source", path: Path) -> None:
    """Write the rows in the input's encoding, so that the program that wrote it can open them."""
    text = "".join(rows)
    if source.has_mark:
        text = BYTE_ORDER_MARK + text
    data = text.encode(source.encoding)
    suffix = path.suffix.lower()
    if suffix == ".gz":
        data = gzip.compress(data)
    elif suffix == ".xz":
        data = lzma.compress(data)
    with replacing(path) as file:
        file.write(data)


def _reference(text: str | None) -> list[float] | None:
    if text is None:
        return None
    complaint = f"--reference takes numbers with commas between them, not {text!r}"
    try:
        point = [float(item) for item in split_list(text)]
    except ValueError:
        raise InputError(complaint) from None
    # NaN fails this comparison too.
    if not all(abs(value) <= 1e300 for value in point):
        raise InputError(f"--reference takes numbers from -1e300 to 1e300, not {text!r}")
    return point


def _compared_rules(choice: "Choice", rule: str) -> list[str]:
    thinning = choice.thinning
    rules: list[str] = list(CROWDING_RULES)
    # Crowding distance spreads poorly in three objectives or more, so SPEA2 is tried there too.
    if thinning.varies.sum() > 2 and len(thinning.points) <= MAX_POINTS_TO_TRY_SPEA2:
        rules.append("spea2")
    if rule not in rules:
        rules.append(rule)
    return rules


def _choose_in_view(choice: "Choice", rule: str, keep: int, ascii_only: bool) -> int:
    """Show the view, and return the K at which the user left it."""
    from tui.apps.one_screen import SelectionApp
    from tui.screens.selection.of_points import ThinningScreen
    from tui.terminal.session import open_link, run_app

    rules = CROWDING_RULES if rule in CROWDING_RULES else ("current", rule)
    max_points = MAX_POINTS_IN_VIEW if rule in CROWDING_RULES else MAX_POINTS_IN_A_RIVALS_VIEW
    if len(choice.thinning.points) > max_points:
        raise InputError(
            f"--view shows at most {max_points:,} distinct rows with this rule; thin the file first"
        )
    if not os.isatty(0) and os.isatty(1):
        # The rows came through standard input; the keys come from the terminal.
        read_keys_from_terminal()
    if not os.isatty(1):
        raise InputError("--view needs a terminal; to save its rows, use -o")
    link = open_link(ascii_only, None)
    with announcing_compilation():
        for each in rules:
            choice.trace(1, each)
    app = SelectionApp(lambda: ThinningScreen(choice, rules, keep, link), link)
    status = run_app(app)
    if status:
        raise typer.Exit(status)
    return app.view.keep


def _shortfall_remark(choice: "Choice", keep: int, kept: int, only_front: bool) -> str:
    if only_front:
        kind = "non-dominated"
    elif kept < len(choice.table.points):
        kind = "feasible"
    else:
        kind = "usable"
    return f"--keep {keep:,} is more than the {kept:,} {kind} rows, so all are kept"


def _kept_remark(choice: "Choice", kept: int, output: Path | None) -> str:
    parts = [f"kept: {kept:,} rows"]
    infeasible = kept - len(choice.feasible)
    if infeasible > 0:
        parts.append(f"{infeasible:,} of them infeasible")
    if output:
        parts.append(f"in {output}")
    return ", ".join(parts)


@with_options(ReadingOptions)
def thin(
    reading: ReadingOptions,
    file: Annotated[str, typer.Argument(metavar="FILE", help="A table, or - for standard input.")],
    keep: Annotated[int | None, typer.Option(help="How many rows to keep.")] = None,
    front: Annotated[bool, typer.Option("--front", help="Keep only non-dominated rows.")] = False,
    rule: Annotated[str, choice("rule", RULES, "How rows are removed.")] = "current",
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
    view: Annotated[bool, typer.Option("--view", help="Watch two rules, and adjust K.")] = False,
    ascii: Ascii = False,
) -> None:
    """Keep K evenly spread rows of your own front, and compare the rules."""
    if keep is None and not front:
        raise InputError("say how many rows to keep with --keep, or give --front")
    if fill_infeasible and (front or keep is None):
        raise InputError("--fill-infeasible and --front contradict each other")
    if keep is not None:
        whole_number(keep, "--keep", 1, MAX_SEED)
    whole_number(seed, "--seed", 0, MAX_SEED)
    if output == Path("-"):
        output = None
    point = _reference(reference)
    if output and output.suffix.lower() in NOT_WRITTEN:
        raise InputError(
            f"-o writes text, so a name that ends in {output.suffix} would mislead; use .csv"
        )

    from sim.tables.choice import Choice
    from tui.text.front_report import reading_report, rules_report

    table = reading.table(file, output)
    chosen = Choice(table, seed, reference=point, only_front=front)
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
        remark(_shortfall_remark(chosen, keep, len(kept), only_front=front))
    else:
        remark(_kept_remark(chosen, len(kept), output))
    is_reference_given = point is not None
    for line in rules_report(chosen.thinning, list(traces.values()), rule, is_reference_given):
        remark(line)
