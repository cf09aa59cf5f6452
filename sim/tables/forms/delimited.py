"""The plain form: a row on each line, with separators between its cells."""

from collections.abc import Iterator

from sim.arrays import Integers
from sim.tables.forms.headers import Header, Opening, find_header
from sim.tables.forms.records import SEPARATORS, SPACES, SheetRow, records
from sim.tables.forms.separators import best_split, first_records, no_rows_in
from sim.tables.forms.sheet import Sheet
from sim.tables.numbers import COMMA, POINT, is_number

CLOSING_CHARACTERS = 100


def read(text: str, has_header: bool | None, is_our_csv: bool) -> Sheet:
    if is_our_csv:
        separator = ","
        sample = list(first_records(text, separator))
    else:
        separator, sample = best_split(text)
    if not sample:
        raise no_rows_in(text)
    header = find_header(Opening(text, separator, sample, has_header))
    if header.end >= len(sample):
        raise no_rows_in(text)
    heading = sample[header.start : header.end]
    first_row = sample[header.end]
    text_above = text[: sample[header.start].start]
    lines_above = text_above.splitlines(keepends=True)
    comments = [line for line in lines_above if line.lstrip().startswith("#")]
    line_end = _line_end(text)

    def rows() -> Iterator[SheetRow]:
        header_cells = [record.cells for record in heading]
        for record in records(text, separator):
            if record.line < first_row.line:
                continue
            if record.cells in header_cells:
                # A header that comes again counts as a blank line.
                yield record._replace(cells=[])
            else:
                yield record

    def write(places: Integers, with_notes: bool) -> Iterator[str]:
        if with_notes:
            yield from comments
        for record in heading:
            yield text[record.start : record.end]
        for start, end in places[:, 1:]:
            line = text[start:end]
            if not line.endswith(("\r", "\n")):
                line += line_end
            yield line
        # The MOEA Framework takes a set for unfinished unless this line closes it.
        last_words = text[-CLOSING_CHARACTERS:].split()
        if with_notes and last_words and last_words[-1] == "#":
            yield f"#{line_end}"

    description = _describe_header(header, heading)
    if not is_our_csv:
        description.insert(0, SEPARATORS[separator])
    names = header.names
    if not heading:
        names = _names_in_comment(comments, separator, len(names)) or names
    cells_lack_commas = "," not in text or (separator == "," and '"' not in text)
    # Where cells end with semicolons, a point often marks thousands.
    points_may_group = separator == ";" and "." in text
    return Sheet(
        description=description,
        names=names,
        has_header=bool(heading),
        sample=sample[header.end :],
        rows=rows,
        write=write,
        aliases=header.aliases,
        notes="".join(comments),
        has_row_names=header.has_row_names,
        decimal=POINT if cells_lack_commas and not points_may_group else None,
        likely_decimal=COMMA if separator == ";" else None,
    )


def _line_end(text: str) -> str:
    if "\r\n" in text:
        return "\r\n"
    if "\r" in text:
        return "\r"
    return "\n"


def _describe_header(header: Header, heading: list[SheetRow]) -> list[str]:
    lines = " and ".join(str(record.line) for record in heading)
    if not heading:
        text = "no header"
    elif len(heading) == 1:
        text = f"header in line {lines}"
    else:
        text = f"header in lines {lines}"
    if header.has_row_names:
        text += ", row names"

    description = [text]
    if header.start == 1:
        description.append("1 title line left out")
    elif header.start > 1:
        description.append(f"{header.start} title lines left out")
    return description


def _names_in_comment(comments: list[str], separator: str, width: int) -> list[str]:
    """Return the names in the last comment, which is where numpy.savetxt writes its header."""
    line = comments[-1].strip().removeprefix("#") if comments else ""
    cells = line.split() if separator == SPACES else line.split(separator)
    names = [cell.strip() for cell in cells]
    if len(names) != width or any(map(is_number, names)):
        return []
    return names
