"""Rows of results as a table, CSV or JSON."""

import csv
import json
import math
from collections.abc import Iterable
from typing import Any, TextIO

from sim.files import inert
from sim.reports.wording import plain

Row = dict[str, Any]
FORMATS = ("table", "csv", "json")
EXPERIMENT_FORMATS = (*FORMATS, "latex")


def strict(row: Row) -> Row:
    """JSON has no infinity."""
    return {key: None if value == math.inf else value for key, value in row.items()}


def _csv_cell(value: object) -> object:
    if isinstance(value, list | tuple):
        return " ".join(map(str, value))
    return inert(value) if isinstance(value, str) else value


def _table_cell(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(_table_cell, value))
    if isinstance(value, tuple):
        return " ".join(f"{each:.15g}" for each in value)
    if isinstance(value, float):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
    return "-" if value is None else plain(str(value))


def marked_cell(row: Row, name: str) -> str:
    is_approximate = row.get(f"{name}_approximate") and row[name] is not None
    return f"≈{_table_cell(row[name])}" if is_approximate else _table_cell(row[name])


def fitted_widths(rows: list[Row], columns: Iterable[str]) -> dict[str, int]:
    return {name: max(len(marked_cell(row, name)) for row in rows) for name in columns}


def write_rows(
    file: TextIO, rows: Iterable[Row], format: str, about: Row, widths: dict[str, int]
) -> None:
    """Write each row as it comes.

    JSON puts `about` before the rows. A table has only the columns that `widths` names.
    """
    if format == "json":
        _write_json(file, rows, about)
    elif format == "csv":
        _write_csv(file, rows)
    else:
        _write_table(file, rows, widths)


def _write_json(file: TextIO, rows: Iterable[Row], about: Row) -> None:
    file.write(json.dumps({**about, "rows": []}, allow_nan=False).removesuffix("]}"))
    separator = "\n"
    try:
        for row in rows:
            file.write(separator + json.dumps(strict(row), allow_nan=False))
            file.flush()
            separator = ",\n"
    finally:
        # The rows so far stay readable if a signal or an error ends the run.
        file.write("\n]}\n")


def _write_csv(file: TextIO, rows: Iterable[Row]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    for number, row in enumerate(rows):
        if number == 0:
            writer.writerow(row.keys())
        writer.writerow(map(_csv_cell, row.values()))
        file.flush()


def _write_table(file: TextIO, rows: Iterable[Row], widths: dict[str, int]) -> None:
    widths = {name: max(width, len(name)) for name, width in widths.items()}
    print("  ".join(name.rjust(width) for name, width in widths.items()), file=file)
    for row in rows:
        cells = (marked_cell(row, name).rjust(width) for name, width in widths.items())
        print("  ".join(cells), file=file, flush=True)
