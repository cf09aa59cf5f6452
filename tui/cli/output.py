"""Rows of results on standard output, and remarks on standard error."""

import codecs
import csv
import json
import math
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import typer

from sim.files import inert
from tui.terminal.streams import discard, output
from tui.text.wording import COMPILING_REMARK, plain

Row = dict[str, Any]
FORMATS = ("table", "csv", "json")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    from tui.terminal.ascii import to_ascii

    assert isinstance(error, UnicodeEncodeError)
    return to_ascii(error.object[error.start : error.end]), error.end


# The name of the error handler for streams that cannot take every character.
STAND_INS = "nsga-lab-stand-ins"
codecs.register_error(STAND_INS, _stand_in)


def remark(text: str) -> None:
    print(plain(text), file=sys.stderr)


@contextmanager
def quiet_on_closed_pipe() -> Iterator[None]:
    try:
        yield
        output().flush()
    except BrokenPipeError:
        # Python would try the same write again as it exits.
        discard(output().fileno())
        raise typer.Exit from None


@contextmanager
def announcing_compilation() -> Iterator[None]:
    from sim.kernel.compiler import on_compiling

    with on_compiling(cache(lambda: remark(COMPILING_REMARK))):
        yield


def _strict(row: Row) -> Row:
    """JSON has no infinity."""
    return {key: None if value == math.inf else value for key, value in row.items()}


def _flat(value: object) -> object:
    return (
        " ".join(map(str, value))
        if isinstance(value, list | tuple)
        else inert(value)
        if isinstance(value, str)
        else value
    )


def _cell(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1000 else f"{value:.0f}"
    return "-" if value is None else plain(str(value))


def fitted_widths(rows: list[Row], columns: Iterable[str]) -> dict[str, int]:
    return {name: max(len(_cell(row[name])) for row in rows) for name in columns}


def write_rows(rows: Iterable[Row], format: str, about: Row, widths: dict[str, int]) -> None:
    """Print each row as it comes.

    JSON puts `about` before the rows. A table has only the columns that `widths` names.
    """
    with quiet_on_closed_pipe():
        write = partial(print, file=output())
        writer = csv.writer(output(), lineterminator="\n")
        if format == "json":
            write(json.dumps({**about, "rows": []}, allow_nan=False).removesuffix("]}"), end="")
        elif format == "table":
            widths = {name: max(width, len(name)) for name, width in widths.items()}
            write("  ".join(name.rjust(width) for name, width in widths.items()))
        for number, row in enumerate(rows):
            if format == "json":
                write(
                    "," * (number > 0), json.dumps(_strict(row), allow_nan=False), sep="\n", end=""
                )
            elif format == "csv":
                if number == 0:
                    writer.writerow(row)
                writer.writerow(map(_flat, row.values()))
            else:
                write("  ".join(_cell(row[name]).rjust(width) for name, width in widths.items()))
            output().flush()
        if format == "json":
            write("\n]}")
