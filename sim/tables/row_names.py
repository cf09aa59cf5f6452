"""What a table calls its rows."""

from collections import Counter

from sim.arrays import Integers
from sim.tables.table import Table

MAX_NAME_LENGTH = 200


def column_of_names(table: Table) -> int | None:
    """Return the first column of text that tells most rows apart, or else one called id."""
    columns = table.columns
    roles = table.roles
    taken = {*roles.objectives, *(constraint.column for constraint in roles.constraints)}
    texts = [each for each in columns.all if not columns.holds_numbers(each)]
    for column in [*texts, *columns.matching(r"(.*_)?(id|name|label)")]:
        distinct = len(set(columns.filled_cells(column)))
        if column not in taken and 2 * distinct > len(columns.sheet.sample):
            return column
    return None


def places_of(table: Table, rows: Integers) -> list[str]:
    unit = table.columns.sheet.unit
    return [f"{unit} {line}" for line in table.places[rows, 0].tolist()]


def names_of(table: Table, rows: Integers) -> list[str] | None:
    """Return a name of its own for each of these points, or None if no column has names."""
    column = column_of_names(table)
    if column is None:
        return None
    # Some forms have several rows on one line.
    starts = table.places[rows, 1].tolist()
    names_by_start = dict.fromkeys(starts, "")
    for record in table.columns.sheet.rows():
        if record.start in names_by_start and column < len(record.cells):
            names_by_start[record.start] = " ".join(record.cells[column][:MAX_NAME_LENGTH].split())
    names = [names_by_start[start] for start in starts]
    counts = Counter(names)
    for index, place in enumerate(places_of(table, rows)):
        if not names[index]:
            names[index] = place
        elif counts[names[index]] > 1:
            names[index] += f" ({place})"
    return names
