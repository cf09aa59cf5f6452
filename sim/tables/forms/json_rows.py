"""JSON and JSON Lines. Each shape has a recogniser that finds the rows, and can put some back."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from sim.arrays import Integers
from sim.tables.forms.records import Record
from sim.tables.forms.separators import NO_ROWS
from sim.tables.forms.sheet import SAMPLE_RECORDS, Sheet
from sim.tables.limits import MAX_COLUMNS, MAX_JSON_CHARACTERS, MAX_LINES
from sim.tables.numbers import POINT

# Arrays of nothing but numbers are read as printed rows, which keeps their layout.
_OPENING = re.compile(r'\s*(?:\[\s*)?\{\s*["}]')


class Rows(NamedTuple):
    rows: list[Any]
    # From the places of some rows to a document of the same shape.
    rebuild: Callable[[list[int]], Any]
    # What else the document holds.
    rest: Any = None


def _in_a_list(document: Any) -> Rows | None:
    return (
        Rows(document, lambda kept: [document[i] for i in kept])
        if isinstance(document, list)
        else None
    )


def _split(document: dict[str, Any]) -> Rows | None:
    """pandas' orient="split"."""
    names = document.get("columns")
    data = document.get("data")
    if not (
        isinstance(names, list)
        and isinstance(data, list)
        and all(isinstance(row, list) for row in data)
    ):
        return None
    by_row = [
        key
        for key in ("index", "data")
        if isinstance(document.get(key), list) and len(document[key]) == len(data)
    ]
    rows = [dict(zip(map(str, names), row, strict=False)) for row in data]
    return Rows(
        rows, lambda kept: document | {key: [document[key][i] for i in kept] for key in by_row}
    )


def _by_columns(document: dict[str, Any]) -> Rows | None:
    """Lists of one length, such as pymoo's X, F and CV; or, as from pandas, objects by label."""
    columns = list(document.values())
    if len(columns) > 1 and all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns):
        rows = [dict(zip(document, values, strict=True)) for values in zip(*columns, strict=True)]
        return Rows(rows, lambda kept: {name: [c[i] for i in kept] for name, c in document.items()})
    if not (columns and all(isinstance(column, dict) for column in columns)):
        return None
    if all(key.isdigit() for key in document) and not all(key.isdigit() for key in columns[0]):
        # orient="index": the labels are outside.
        labels = list(document)
        return Rows(columns, lambda kept: {labels[i]: columns[i] for i in kept})
    labels = list(columns[0])
    rows = [{name: column.get(label) for name, column in document.items()} for label in labels]
    return Rows(
        rows, lambda kept: {name: {labels[i]: rows[i][name] for i in kept} for name in document}
    )


def _in_one_member(document: dict[str, Any]) -> Rows | None:
    """Such as the `result` of a Platypus algorithm."""
    keys = [
        k
        for k, v in document.items()
        if isinstance(v, list) and v and isinstance(v[0], list | dict)
    ]
    if len(keys) != 1:
        return None
    rows = document[keys[0]]
    rest = {k: v for k, v in document.items() if k != keys[0]}
    return Rows(rows, lambda kept: document | {keys[0]: [rows[i] for i in kept]}, rest)


def _cells(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Nested values become columns such as objectives_0."""
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _cells(member, f"{name}_{key}" if name else str(key))
    else:
        yield name, "" if value is None else str(value)


def _parsed(text: str) -> tuple[Rows, Callable[[Any], str]]:
    lines = [line for line in re.split(r"(?<=\n)|(?<=\r)(?!\n)", text) if line.strip()]
    try:
        is_by_lines = isinstance(json.loads(lines[0]), dict) and len(lines) > 1
    except ValueError:
        is_by_lines = False
    if is_by_lines:
        rows = [_loaded(line, f"record {number}") for number, line in enumerate(lines, start=1)]
        return Rows(rows, lambda kept: "".join(lines[i].rstrip("\r\n") + "\n" for i in kept)), str
    document = _loaded(text, "the file")
    found = (
        _in_a_list(document)
        or _split(document)
        or _by_columns(document)
        or _in_one_member(document)
    )
    if found is None and len(lines) > 1:
        raise ValueError("this JSON holds no single list of rows")
    layout = {"indent": 1} if len(lines) > 1 else {}
    return found or Rows(
        [document], lambda _: document
    ), lambda kept: json.dumps(kept, **layout) + "\n"  # type: ignore[arg-type]


def _loaded(text: str, what: str) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        is_comment = text.startswith(("#", "//", "/*"), getattr(error, "pos", 0))
        cause = "it has a comment beside its values; " * is_comment
        raise ValueError(f"{what} is not valid JSON: {cause}{error}") from None


def read(text: str) -> Sheet | None:
    if not _OPENING.match(text):
        return None
    if len(text) > MAX_JSON_CHARACTERS:
        raise ValueError(f"the limit for JSON is {MAX_JSON_CHARACTERS // 10**6} MB, unpacked")
    try:
        found, dump = _parsed(text)
        tables = [dict(_cells(row)) for row in found.rows]
    except RecursionError:
        raise ValueError("this JSON is nested too deeply") from None
    names = list(dict.fromkeys(name for table in tables for name in table))
    if len(names) <= MAX_COLUMNS:
        # A null in place of a list is no column of its own.
        names = [name for name in names if f"{name}_0" not in names]
    if not names or len(names) > MAX_COLUMNS or len(tables) > MAX_LINES:
        raise ValueError(
            f"the limit is {MAX_LINES:,} rows of {MAX_COLUMNS:,} columns" if names else NO_ROWS
        )

    def rows() -> Iterator[Record]:
        for place, table in enumerate(tables):
            yield Record(place + 1, place, place, [table.get(name, "") for name in names])

    def write(places: Integers, _: bool) -> Iterator[str]:
        yield dump(found.rebuild(places[:, 1].tolist()))

    sample = list(islice(rows(), SAMPLE_RECORDS))
    notes = json.dumps(found.rest)
    return Sheet(
        ["JSON"], names, True, sample, rows, write, notes=notes, decimal=POINT, unit="record"
    )
