"""JSON and JSON Lines. Each shape has a recogniser that finds the rows, and can put some back."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from sim.arrays import Integers
from sim.errors import InputError
from sim.tables.forms.records import SheetRow
from sim.tables.forms.separators import NO_ROWS
from sim.tables.forms.sheet import SAMPLE_RECORDS, Sheet
from sim.tables.limits import MAX_COLUMNS, MAX_JSON_CHARACTERS, MAX_LINES, MAX_OBJECTIVES
from sim.tables.numbers import POINT

# Arrays of nothing but numbers are read as printed rows, which keeps their layout.
_OPENING = re.compile(r'\s*(?:\[\s*)?\{\s*["}]')


class Rows(NamedTuple):
    rows: list[Any]
    # From the places of some rows to a document of the same shape.
    rebuild: Callable[[list[int]], Any]
    # What else the document holds.
    rest: Any = None


def _pick(items: list[Any], places: list[int]) -> list[Any]:
    return [items[place] for place in places]


def _in_a_list(document: Any) -> Rows | None:
    if not isinstance(document, list):
        return None
    return Rows(document, rebuild=lambda kept: _pick(document, kept))


def _split(document: dict[str, Any]) -> Rows | None:
    """Recognise pandas' orient="split"."""
    names = document.get("columns")
    data = document.get("data")
    if not (isinstance(names, list) and isinstance(data, list)):
        return None
    if not all(isinstance(row, list) for row in data):
        return None
    rows = [dict(zip(map(str, names), row, strict=False)) for row in data]

    def rebuild(kept: list[int]) -> dict[str, Any]:
        rebuilt = document | {"data": _pick(data, kept)}
        index = document.get("index")
        if isinstance(index, list) and len(index) == len(data):
            rebuilt["index"] = _pick(index, kept)
        return rebuilt

    return Rows(rows, rebuild)


def _in_parallel_lists(document: dict[str, Any]) -> Rows | None:
    """Recognise lists of one length, such as pymoo's X, F and CV."""
    columns = list(document.values())
    if len(columns) < 2 or not all(isinstance(column, list) for column in columns):
        return None
    if any(len(column) != len(columns[0]) for column in columns):
        return None
    rows = [dict(zip(document, values, strict=True)) for values in zip(*columns, strict=True)]

    def rebuild(kept: list[int]) -> dict[str, Any]:
        return {name: _pick(column, kept) for name, column in document.items()}

    return Rows(rows, rebuild)


def _by_labels(document: dict[str, Any]) -> Rows | None:
    """Recognise an object of objects, in which pandas gives each row a label."""
    members = list(document.values())
    if not members or not all(isinstance(member, dict) for member in members):
        return None
    are_outer_keys_numbers = all(key.isdigit() for key in document)
    are_inner_keys_numbers = all(key.isdigit() for key in members[0])
    if are_outer_keys_numbers and not are_inner_keys_numbers:
        return _with_labels_outside(document)
    return _with_labels_inside(document, labels=list(members[0]))


def _with_labels_outside(document: dict[str, Any]) -> Rows:
    """Read pandas' orient="index"."""
    labels = list(document)

    def rebuild(kept: list[int]) -> dict[str, Any]:
        return {label: document[label] for label in _pick(labels, kept)}

    return Rows(list(document.values()), rebuild)


def _with_labels_inside(document: dict[str, Any], labels: list[str]) -> Rows:
    """Read pandas' orient="columns"."""
    rows = []
    for label in labels:
        rows.append({name: column.get(label) for name, column in document.items()})

    def rebuild(kept: list[int]) -> dict[str, Any]:
        rebuilt = {}
        for name in document:
            rebuilt[name] = {labels[place]: rows[place][name] for place in kept}
        return rebuilt

    return Rows(rows, rebuild)


def _in_one_member(document: dict[str, Any]) -> Rows | None:
    """Recognise rows in a single member, such as the `result` of a Platypus algorithm."""
    keys = [key for key, value in document.items() if _is_list_of_rows(value)]
    if len(keys) != 1:
        return None
    rows_key = keys[0]
    rows = document[rows_key]
    rest = {key: value for key, value in document.items() if key != rows_key}
    return Rows(rows, rebuild=lambda kept: document | {rows_key: _pick(rows, kept)}, rest=rest)


def _is_list_of_rows(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], list | dict)


_RECOGNISERS = (_in_a_list, _split, _in_parallel_lists, _by_labels, _in_one_member)


def _cells(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Yield each cell's column and text. Nested values become columns such as objectives_0."""
    if isinstance(value, dict | list):
        members = value.items() if isinstance(value, dict) else enumerate(value)
        for key, member in members:
            yield from _cells(member, f"{name}_{key}" if name else str(key))
    else:
        yield name, "" if value is None else str(value)


def _is_json_lines(lines: list[str]) -> bool:
    try:
        first = json.loads(lines[0])
    except ValueError:
        return False
    return isinstance(first, dict) and len(lines) > 1


def _rows_of_lines(lines: list[str]) -> Rows:
    rows = [_loaded(line, f"record {number}") for number, line in enumerate(lines, start=1)]

    def rebuild(kept: list[int]) -> str:
        return "".join(line.rstrip("\r\n") + "\n" for line in _pick(lines, kept))

    return Rows(rows, rebuild)


def _rows_of_document(document: Any, is_one_line: bool) -> Rows:
    for recognise in _RECOGNISERS:
        found = recognise(document)
        if found is not None:
            return found
    if not is_one_line:
        raise InputError("this JSON holds no single list of rows")
    # This is JSON Lines with a single record.
    return Rows([document], rebuild=lambda _: document)


def _parsed(text: str) -> tuple[Rows, Callable[[Any], str]]:
    """Return the rows, and the function that turns what they rebuild into text."""
    lines = [line for line in re.split(r"(?<=\n)|(?<=\r)(?!\n)", text) if line.strip()]
    if _is_json_lines(lines):
        return _rows_of_lines(lines), str
    is_one_line = len(lines) == 1
    found = _rows_of_document(_loaded(text, "the file"), is_one_line)

    def dump(document: Any) -> str:
        return json.dumps(document, indent=None if is_one_line else 1) + "\n"

    return found, dump


def _loaded(text: str, what: str) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        is_comment = text.startswith(("#", "//", "/*"), getattr(error, "pos", 0))
        cause = "it has a comment beside its values; " if is_comment else ""
        raise InputError(f"{what} is not valid JSON: {cause}{error}") from None


def _field_of(name: str) -> str:
    """Return the list that a column belongs to: plan for plan_3_14."""
    return re.sub(r"_\d+(_.*)?$", "", name, count=1, flags=re.S)


def _too_long_fields(names: list[str]) -> dict[str, int]:
    """Return the longest lists with their lengths, as many as must go for the rest to fit."""
    too_long: dict[str, int] = {}
    columns = len(names)
    for field, length in Counter(map(_field_of, names)).most_common():
        if columns > MAX_COLUMNS and length > MAX_OBJECTIVES:
            too_long[field] = length
            columns -= length
    return too_long


def _checked_names(names: list[str], rows: int) -> list[str]:
    if not names:
        raise InputError(NO_ROWS)
    if len(names) > MAX_COLUMNS or rows > MAX_LINES:
        raise InputError(f"the limit is {MAX_LINES:,} rows of {MAX_COLUMNS:,} columns")
    # A null in place of a list is no column of its own.
    return [name for name in names if f"{name}_0" not in names]


def read(text: str) -> Sheet | None:
    """Read JSON or JSON Lines. Return None for a text of another form."""
    if not _OPENING.match(text):
        return None
    if len(text) > MAX_JSON_CHARACTERS:
        raise InputError(f"the limit for JSON is {MAX_JSON_CHARACTERS // 10**6} MB, unpacked")
    try:
        found, dump = _parsed(text)
        flat_rows = [dict(_cells(row)) for row in found.rows]
    except RecursionError:
        raise InputError("this JSON is nested too deeply") from None
    names = list(dict.fromkeys(chain.from_iterable(flat_rows)))
    too_long = _too_long_fields(names)
    names = [name for name in names if _field_of(name) not in too_long]
    names = _checked_names(names, len(flat_rows))
    remarks = [
        f"its field {field[:40]} has {length:,} values and is too long to be read"
        for field, length in too_long.items()
    ]

    def rows() -> Iterator[SheetRow]:
        for place, row in enumerate(flat_rows):
            cells = [row.get(name, "") for name in names]
            # A row's place in the list stands for its start and end in the text.
            yield SheetRow(place + 1, place, place, cells)

    def write(places: Integers, _: bool) -> Iterator[str]:
        kept = places[:, 1].tolist()
        yield dump(found.rebuild(kept))

    return Sheet(
        description=["JSON", *remarks],
        too_long=next(iter(remarks), ""),
        names=names,
        has_header=True,
        sample=list(islice(rows(), SAMPLE_RECORDS)),
        rows=rows,
        write=write,
        notes=json.dumps(found.rest),
        decimal=POINT,
        unit="record",
    )
