"""What every form gives: rows of cells, and the way to write some of them again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sim.arrays import Integers
from sim.tables.forms.records import Record

SAMPLE_RECORDS = 200


@dataclass(frozen=True)
class Sheet:
    # In a few words each, for the remarks.
    description: list[str]
    # One for each column, empty where it has none; and what else a column answers to.
    names: list[str]
    has_header: bool
    sample: list[Record]
    # All from the first row on. One without cells parts two sets.
    rows: Callable[[], Iterator[Record]]
    # From the (line, start, end) of some rows to a text of the same form, with or without notes.
    write: Callable[[Integers, bool], Iterator[str]]
    aliases: tuple[str, ...] = ()
    # What the file says about its rows, such as the comments above them.
    notes: str = ""
    has_row_names: bool = False
    # The decimal mark, if the form leaves no choice; and the one to assume in doubt.
    decimal: str | None = None
    likely_decimal: str | None = None
    # What a row's number counts.
    unit: str = "line"
