"""The plain form: a row on each line, with separators between its cells."""

from collections.abc import Iterator

from sim.arrays import Integers
from sim.tables.forms.headers import Opening, find_header
from sim.tables.forms.records import SEPARATORS, Record, records
from sim.tables.forms.separators import NO_ROWS, best_split, first_records
from sim.tables.forms.sheet import Sheet
from sim.tables.numbers import COMMA, POINT, is_number

CLOSING_CHARACTERS = 100


def read(text: str, has_header: bool | None, is_our_csv: bool) -> Sheet:
    separator, sample = (",", list(first_records(text, ","))) if is_our_csv else best_split(text)
    header = find_header(Opening(text, separator, sample, has_header)) if sample else None
    if header is None or header.end >= len(sample):
        raise ValueError(NO_ROWS)
    heading = sample[header.start : header.end]
    first = sample[header.end]
    comments = [
        line
        for line in text[: sample[header.start].start].splitlines(True)
        if line.lstrip()[:1] == "#"
    ]
    line_end = "\r\n" if "\r\n" in text else "\r" if "\r" in text else "\n"

    def rows() -> Iterator[Record]:
        """A header that comes again counts as a blank line."""
        repeated = [record.cells for record in heading]
        for record in records(text, separator):
            if record.line >= first.line:
                yield record._replace(cells=[]) if record.cells in repeated else record

    def write(places: Integers, with_notes: bool) -> Iterator[str]:
        yield from comments if with_notes else ()
        yield from (text[record.start : record.end] for record in heading)
        for start, end in places[:, 1:]:
            yield text[start:end] + line_end * (text[end - 1] not in "\r\n")
        # The MOEA Framework takes a set for unfinished unless this line closes it.
        if with_notes and text[-CLOSING_CHARACTERS:].split()[-1:] == ["#"]:
            yield f"#{line_end}"

    description = [] if is_our_csv else [SEPARATORS[separator]]
    description.append(_header_text(heading) + ", row names" * header.has_row_names)
    if header.start:
        description.append(f"{header.start} title line{'s' * (header.start > 1)} left out")
    has_no_commas = "," not in text or (separator == "," and '"' not in text)
    return Sheet(
        description,
        header.names
        if heading
        else _names_in_comment(comments, separator, len(header.names)) or header.names,
        bool(heading),
        sample[header.end :],
        rows,
        write,
        header.aliases,
        notes="".join(comments),
        has_row_names=header.has_row_names,
        decimal=POINT if has_no_commas else None,
        likely_decimal=COMMA if separator == ";" else None,
    )


def _header_text(heading: list[Record]) -> str:
    lines = " and ".join(str(record.line) for record in heading)
    return f"header in line{'s' * (len(heading) > 1)} {lines}" if heading else "no header"


def _names_in_comment(comments: list[str], separator: str, width: int) -> list[str]:
    """numpy.savetxt writes its header as a comment."""
    line = comments[-1].strip().removeprefix("#") if comments else ""
    names = [name.strip() for name in line.split(separator.strip(" ") or None)]
    return names if len(names) == width and not any(map(is_number, names)) else []
