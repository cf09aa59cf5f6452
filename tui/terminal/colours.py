"""Dropping colour codes that change nothing. Textual sets and resets all of them for each run
of text, which is most of the bytes of a frame."""

import re
from functools import lru_cache
from typing import NamedTuple

_STYLE = r"\x1b\[(?P<parameters>[0-9;]*)m"
_MOVE = r"\x1b\[[0-9;]*H"
_TEXT = r"(?:(?!\x1b\[[0-9;]*[mH]).)+"
_PIECES = re.compile(f"{_STYLE}|{_MOVE}|{_TEXT}", re.DOTALL)
# A colour of the 256, a true colour, or any other code.
_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")


class Pen(NamedTuple):
    attributes: frozenset[str] = frozenset()
    foreground: str = "39"
    background: str = "49"


@lru_cache(maxsize=1024)
def pen_after(pen: Pen, parameters: str) -> Pen:
    """Return the pen as it is after a style sequence with these parameters."""
    codes = _CODE.findall(parameters) or ["0"]
    for code in codes:
        number = int(code.partition(";")[0])
        if number == 0:
            pen = Pen()
        elif 30 <= number <= 39 or 90 <= number <= 97:
            pen = pen._replace(foreground=code)
        elif 40 <= number <= 49 or 100 <= number <= 107:
            pen = pen._replace(background=code)
        else:
            pen = pen._replace(attributes=pen.attributes | {code})
    return pen


@lru_cache(maxsize=1024)
def change_of_pen(old: Pen, new: Pen) -> str:
    """Return the sequence that turns the old pen into the new one."""
    codes = []
    if not old.attributes <= new.attributes:
        codes = ["0"]
        old = Pen()
    codes += sorted(new.attributes - old.attributes)
    if new.foreground != old.foreground:
        codes.append(new.foreground)
    if new.background != old.background:
        codes.append(new.background)
    return f"\x1b[{';'.join(codes)}m" if codes else ""


def without_repeated_colours(output: str) -> str:
    """Return the same picture in fewer bytes. The output must start with the default colours."""
    pieces = []
    sent = Pen()
    wanted = Pen()
    for match in _PIECES.finditer(output):
        parameters = match["parameters"]
        if parameters is not None:
            wanted = pen_after(wanted, parameters)
            continue
        piece = match[0]
        only_moves = piece == "\n" or (piece.endswith("H") and piece.startswith("\x1b["))
        if not only_moves:
            pieces.append(change_of_pen(sent, wanted))
            sent = wanted
        pieces.append(piece)
    return "".join(pieces) + change_of_pen(sent, wanted)
