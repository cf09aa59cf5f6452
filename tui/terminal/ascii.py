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
    ":": "░",
    "|": "│┃║▌▐▍▎▏▕",
    "-": "─–—−▔",
    ".": "·…▁▖▗",
    "x": "×",
    "v": "▼▽↓",
    "^": "▲↑",
    ">": "▶▸→",
    "<": "◀←",
    "@": "●",
    "o": "○",
    "n": "△",
    "*": "✓",
    "e": "ε",
}


class _Translation(dict[int, str]):
    def __missing__(self, code: int) -> str:
        character = chr(code)
        width = cell_len(chr(code))
        if code < 128:
            stand_in = character
        elif unicodedata.name(character, "").startswith("BOX DRAWINGS"):
            stand_in = "+"
        else:
            letter = unicodedata.normalize("NFKD", character)[0]
            stand_in = (letter if letter.isascii() and letter.isalnum() else "?") * width
        self[code] = stand_in
        return stand_in


_TRANSLATION = _Translation(
    {ord(character): plain for plain, group in _STAND_INS.items() for character in group}
)


def to_ascii(text: str) -> str:
    return text.translate(_TRANSLATION)
