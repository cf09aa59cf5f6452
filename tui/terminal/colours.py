"""Dropping colour codes that change nothing. Textual sets and resets all of them for each run
of text, which is most of the bytes of a frame."""

import re
from functools import lru_cache
from typing import NamedTuple

_PIECES = re.compile(r"\x1b\[([0-9;]*)m|\x1b\[[0-9;]*H|(?:(?!\x1b\[[0-9;]*[mH]).)+", re.DOTALL)


class _Pen(NamedTuple):
    attributes: frozenset[str] = frozenset()
    foreground: str = "39"
    background: str = "49"


@lru_cache(maxsize=1024)
def _after(pen: _Pen, parameters: str) -> _Pen:
    for code in re.findall(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+", parameters) or ["0"]:
        number = int(code.partition(";")[0])
        if number == 0:
            pen = _Pen()
        elif 30 <= number <= 39 or 90 <= number <= 97:
            pen = pen._replace(foreground=code)
        elif 40 <= number <= 49 or 100 <= number <= 107:
            pen = pen._replace(background=code)
        else:
            pen = pen._replace(attributes=pen.attributes | {code})
    return pen


@lru_cache(maxsize=1024)
def _change(old: _Pen, new: _Pen) -> str:
    codes = []
    if not old.attributes <= new.attributes:
        codes = ["0"]
        old = _Pen()
    codes += sorted(new.attributes - old.attributes)
    codes += [colour for colour, was in zip(new[1:], old[1:], strict=True) if colour != was]
    return f"\x1b[{';'.join(codes)}m" if codes else ""


def without_repeated_colours(output: str) -> str:
    """The same picture in fewer bytes, for output that starts with the default colours."""
    pieces = []
    sent = wanted = _Pen()
    for piece in _PIECES.finditer(output):
        if piece[1] is not None:
            wanted = _after(wanted, piece[1])
            continue
        only_moves = piece[0] == "\n" or (piece[0][-1] == "H" and piece[0].startswith("\x1b["))
        if not only_moves:
            pieces.append(_change(sent, wanted))
            sent = wanted
        pieces.append(piece[0])
    return "".join(pieces) + _change(sent, wanted)
