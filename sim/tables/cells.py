"""Writing typed cells as CSV, in which text stays text."""

import re
from collections.abc import Iterable

from sim.files import inert
from sim.tables.limits import MAX_BYTES, too_large
from sim.tables.numbers import is_number

# Text that would start a comment is quoted too.
_NEEDS_QUOTES = re.compile(r'[",\r\n]|^\s*(?:#|//|sep=)')


def _cell(value: object) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if not isinstance(value, str):
        return str(value)
    text = value.replace("\0", "")
    if not is_number(value):
        text = inert(text)
    if _NEEDS_QUOTES.search(text):
        escaped = text.replace('"', '""')
        return f'"{escaped}"'
    return text


def csv_text(rows: Iterable[Iterable[object]], name: str) -> str:
    lines = []
    size = 0
    for row in rows:
        line = ",".join(map(_cell, row)) + "\n"
        lines.append(line)
        size += len(line)
        if size > MAX_BYTES:
            raise too_large(name)
    return "".join(lines)
