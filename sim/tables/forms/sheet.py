"""What every form gives: rows of cells, and the way to write some of them again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sim.arrays import Integers
from sim.tables.forms.records import SheetRow

SAMPLE_RECORDS = 200


@dataclass(frozen=True)
class Sheet:
    # What was found out about the form, in a few words each, for the remarks.
    description: list[str]
    # A name for each column, empty where it has none.
    names: list[str]
    has_header: bool
    sample: list[SheetRow]
    # Yields all records from the first row on. One without cells parts two sets.
    rows: Callable[[], Iterator[SheetRow]]
    # Takes the (line, start, end) of some rows, and whether to include the notes. Yields a text of
    # the same form.
    write: Callable[[Integers, bool], Iterator[str]]
    # What else each column answers to.
    aliases: tuple[str, ...] = ()
    # What the file says about its rows, such as the comments above them.
    notes: str = ""
    has_row_names: bool = False
    # The decimal mark, if the form leaves no choice; and the one to assume in doubt.
    decimal: str | None = None
    likely_decimal: str | None = None
    # What a row's number counts.
    unit: str = "line"
    # What to say of a field that was left out for its length.
    too_long: str = ""
