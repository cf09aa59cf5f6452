"""JSON and printed arrays, also when pasted with a title, comments or a Markdown fence."""

import re
from dataclasses import replace

from sim.errors import InputError
from sim.tables.forms import json_rows, printed
from sim.tables.forms.sheet import Sheet

_LINE_END = r"(?:\r\n?|\n)"
_COMMENT = r"[ \t]*+(?:(?:#|//)[^\r\n]*+|/\*(?:(?!\*/).){0,9999}+\*/)"
_FENCE = r"[ \t]*+(?:```|~~~)[^\r\n]*+"
_REMARKS = rf"(?:(?:{_COMMENT}|{_FENCE}|[ \t]*+){_LINE_END})*+"
# A line of words that no table would open with.
_TITLE = rf'(?=[^\r\n]*[^\W\d]{{2}})(?!\s*(?:array)?\()[^\r\n\t;"\[{{]++{_LINE_END}'
_ABOVE = re.compile(rf"{_REMARKS}((?:{_TITLE}{_REMARKS}){{0,3}}+)", re.S)
_OPENING = re.compile(rf"\s*+(?:{_COMMENT}\s*+)*+(?:[\[{{(]|array\(|Solution\[)", re.S)
# A JSON string cannot span lines, so a line that begins as a comment is one.
_COMMENT_LINES = re.compile(rf"(?:\A|(?<=[\r\n])){_COMMENT}", re.S)
_FENCE_LINES = re.compile(rf"[\r\n]{_FENCE}")


def _blanked(part: str) -> str:
    """Remove all but the line ends, so that messages name the file's own lines."""
    return re.sub(r"[^\r\n]+", "", part)


def _without_comments(text: str) -> str:
    # This search is much quicker than the one for whole comments.
    if not re.search(r"#|//|/\*", text):
        return text
    return _COMMENT_LINES.sub(lambda comment: _blanked(comment[0]), text)


def read(text: str) -> Sheet | None:
    """Read rows in brackets. Return None for a text of another form."""
    above = _ABOVE.match(text)
    if above is None or not _OPENING.match(text, above.end()):
        return None
    inside, *after_fences = _FENCE_LINES.split(text[above.end() :], maxsplit=2)
    inside = _without_comments(inside)
    bare = _blanked(above[0]) + inside
    is_blank_above = not above[0].strip()
    has_title = bool(above[1])
    is_fenced = bool(after_fences)
    is_closed = inside.rstrip()[-1:] in "]}"
    is_surely_bracketed = is_blank_above or is_fenced or (is_closed and not has_title)
    try:
        sheet = json_rows.read(bare) or printed.read(bare)
    except InputError:
        if is_surely_bracketed:
            raise
        # What stands above may be the header of a table whose first column holds brackets.
        return None
    if sheet and len(after_fences) > 1:
        raise InputError("it holds several fenced blocks; keep only the one with the rows")
    if sheet and bare != text:
        return replace(sheet, description=[*sheet.description, "the text around it left out"])
    return sheet
