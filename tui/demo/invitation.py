"""How guests join: the lines for the slide, and the link as a QR code."""

from typing import NamedTuple

import segno
from rich.text import Text

# Modules of white around the code. Readers need less than the standard's four.
QUIET_ZONE = 2
_HALVES = {(True, True): "█", (True, False): "▀", (False, True): "▄", (False, False): " "}


class Invitation(NamedTuple):
    ssh_line: str
    # None without --web.
    link: str | None
    # Who can join, and the host key.
    remarks: list[str]

    @property
    def lines(self) -> list[str]:
        return [self.ssh_line, self.link] if self.link else [self.ssh_line]


def qr_code(link: str, columns: int, rows: int, is_ascii: bool) -> Text | None:
    """Return it as large as fits, or None if it does not. Its colours are the same in any theme."""
    code = segno.make(link, error="l", micro=False)
    size, _ = code.symbol_size(border=QUIET_ZONE)
    scale = int(min(columns // size, 2 * rows // size))
    if is_ascii:
        # Without half blocks, a module takes whole cells.
        scale -= scale % 2
    if scale == 0:
        return None
    modules = code.matrix_iter(scale=scale, border=QUIET_ZONE)
    is_light = [[not dark for dark in row] for row in modules]
    is_light += [is_light[0]] * (len(is_light) % 2)
    text = Text(no_wrap=True)
    for upper, lower in zip(is_light[::2], is_light[1::2], strict=True):
        for halves in zip(upper, lower, strict=True):
            # The light ones are drawn, so that a dark terminal without colours shows it too.
            paper = "#ffffff" if all(halves) else "#000000"
            text.append(_HALVES[halves], f"#ffffff on {paper}")
        text.append("\n")
    text.right_crop(1)
    return text
