"""Rows as a LaTeX table, which needs no package but booktabs."""

import math
import unicodedata
from collections.abc import Sequence
from typing import Any, TextIO

from sim.reports.wording import plain

_SPECIALS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "–": "--",
    "η": r"$\eta$",
    "Δ": r"$\Delta$",
    "ε": r"$\varepsilon$",
    # After the end of a row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
}
# LaTeX has these without a package.
_PLAIN_LETTERS = "ßæÆøØœŒłŁ"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u0327"
_SYMBOLS = {"bits": "$n$", "population": "$N$", "offspring": "$K$"}


def escaped(text: str) -> str:
    """Users' text stays text. A letter that pdfLaTeX lacks is written as its number."""
    return "".join(_SPECIALS.get(sign) or _letter(sign) for sign in plain(text))


def _letter(sign: str) -> str:
    parts = unicodedata.normalize("NFD", sign)
    is_accented = ord(sign) < 0x100 and len(parts) == 2 and parts[1] in _ACCENTS
    if sign.isascii() or is_accented or sign in _PLAIN_LETTERS:
        return sign
    return f"(U+{ord(sign):04X})"


def write_latex(
    file: TextIO, rows: Sequence[dict[str, Any]], headings: dict[str, str], comments: list[str]
) -> None:
    """`headings` has one for each column."""
    columns = {name: _cells(rows, name) for name in headings}
    is_text = {name: any(isinstance(row[name], str) for row in rows) for name in headings}
    lines = [
        *(f"% {plain(text)}".encode("ascii", "backslashreplace").decode() for text in comments),
        r"% It needs \usepackage{booktabs}.",
        r"\begin{tabular}{" + "".join("l" if is_text[name] else "r" for name in headings) + "}",
        r"\toprule",
        _line([_SYMBOLS.get(name) or escaped(heading) for name, heading in headings.items()]),
        r"\midrule",
        *(_line(cells) for cells in zip(*columns.values(), strict=True)),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    file.writelines(f"{line}\n" for line in lines)


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cells(rows: Sequence[dict[str, Any]], name: str) -> list[str]:
    """The numbers of a column get as many decimals each, so that they line up."""
    values = [row[name] for row in rows]
    flat = [part for each in values for part in (each if isinstance(each, list) else [each])]
    decimals = _decimals([each for each in flat if isinstance(each, float) and math.isfinite(each)])
    cells = []
    for row, value in zip(rows, values, strict=True):
        is_approximate = row.get(f"{name}_approximate") and value is not None
        cells.append((r"$\approx$" if is_approximate else "") + _cell(name, value, decimals))
    return cells


def _decimals(numbers: list[float]) -> int | None:
    """Return what shows four digits of the largest, or None if they need powers of ten."""
    largest = max(map(abs, numbers), default=0)
    if largest == 0:
        return 0
    if not 1e-4 <= largest < 1e10:
        return None
    wanted = min(max(3 - math.floor(math.log10(largest)), 0), 6)
    are_exact = (all(round(each, places) == each for each in numbers) for places in range(wanted))
    return next((places for places, is_exact in enumerate(are_exact) if is_exact), wanted)


def _cell(name: str, value: object, decimals: int | None) -> str:
    if isinstance(value, str):
        return escaped(value)
    if isinstance(value, list):
        parts = [_cell(name, each, decimals) for each in value]
        if name == "window":
            return "--".join(map(str, value))
        return f"{{[}}{', '.join(parts)}]" if len(parts) == 2 else f"({', '.join(parts)})"
    if not isinstance(value, int | float) or not math.isfinite(value):
        return "--"
    if decimals is None:
        digits, _, power = f"{value:.3e}".partition("e")
        return rf"${digits} \cdot 10^{{{int(power)}}}$"
    text = f"{value:,.{decimals}f}".replace(",", r"\,")
    return text.replace("-", "$-$")
