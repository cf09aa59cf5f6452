"""Rows of results as a table, CSV or JSON."""

import csv
import json
import math
from collections.abc import Iterable
from functools import partial
from typing import Any, TextIO

from sim.files import inert
from tui.text.wording import plain

Row = dict[str, Any]
FORMATS = ("table", "csv", "json")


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
    if isinstance(value, tuple):
        return " ".join(f"{each:.15g}" for each in value)
    if isinstance(value, float):
        return f"{value:.4g}" if not 1000 <= abs(value) < 1e12 else f"{value:.0f}"
    return "-" if value is None else plain(str(value))


def fitted_widths(rows: list[Row], columns: Iterable[str]) -> dict[str, int]:
    return {name: max(len(_cell(row[name])) for row in rows) for name in columns}


def write_rows(
    file: TextIO, rows: Iterable[Row], format: str, about: Row, widths: dict[str, int]
) -> None:
    """Write each row as it comes.

    JSON puts `about` before the rows. A table has only the columns that `widths` names.
    """
    write = partial(print, file=file)
    writer = csv.writer(file, lineterminator="\n")
    if format == "json":
        write(json.dumps({**about, "rows": []}, allow_nan=False).removesuffix("]}"), end="")
    elif format == "table":
        widths = {name: max(width, len(name)) for name, width in widths.items()}
        write("  ".join(name.rjust(width) for name, width in widths.items()))
    for number, row in enumerate(rows):
        if format == "json":
            write("," * (number > 0), json.dumps(_strict(row), allow_nan=False), sep="\n", end="")
        elif format == "csv":
            if number == 0:
                writer.writerow(row)
            writer.writerow(map(_flat, row.values()))
        else:
            write("  ".join(_cell(row[name]).rjust(width) for name, width in widths.items()))
        file.flush()
    if format == "json":
        write("\n]}")
