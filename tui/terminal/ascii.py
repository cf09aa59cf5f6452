"""Stand-ins of the same width for every character that is not ASCII."""

import unicodedata

from rich.cells import cell_len

_STAND_INS = {
    "#": "█▇▆▉▊▋▛▜▙▟",
    "=": "▅▄▃▂▬━═",
    '"': "▀",
    "'": "▘▝",
    "/": "▞",
    "\\": "▚",
    "%": "▒",
    "|": "│┃║▌▐▍▎▏▕↕",
    "-": "─–—−▔╸↔",
    ".": "·…▁▖▗┄",
    ":": "░",
    "x": "×",
    "v": "▼▽↓",
    "^": "▲↑",
    ">": "▶▸→›▾",
    "<": "◀←‹",
    "@": "●",
    "o": "○",
    "n": "△",
    "*": "✓",
    "e": "ε",
    "~": "≈",
}


class _Translation(dict[int, str]):
    """A table for `str.translate`, which works out and keeps the stand-ins that it lacks."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        if code < 128:
            stand_in = character
        elif unicodedata.name(character, "").startswith("BOX DRAWINGS"):
            stand_in = "+"
        else:
            letter = unicodedata.normalize("NFKD", character)[0]
            if not (letter.isascii() and letter.isalnum()):
                letter = "?"
            stand_in = letter * cell_len(character)
        self[code] = stand_in
        return stand_in


_TRANSLATION = _Translation(
    {ord(character): plain for plain, group in _STAND_INS.items() for character in group}
)


def to_ascii(text: str) -> str:
    return text.translate(_TRANSLATION)
