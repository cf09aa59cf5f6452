"""A character of the screen, with its colours."""

from typing import NamedTuple

Colour = tuple[int, int, int]


class Cell(NamedTuple):
    character: str
    ink: Colour
    paper: Colour
    is_bold: bool = False
    is_underlined: bool = False


def blend(ink: Colour, paper: Colour, share: float) -> Colour:
    red, green, blue = (round(b + (a - b) * share) for a, b in zip(ink, paper, strict=True))
    return red, green, blue
