"""What the terminal sends, with every escape sequence either whole or left out.

A network can hold back the rest of a sequence, or lose it. Textual would read that rest as keys,
and would wait for the end of a paste for ever.
"""

import re

from textual.constants import ESCAPE_DELAY

ESC = "\x1b"
# The key in the kitty protocol's form, for which Textual does not wait a second time.
ESCAPE_KEY = "\x1b[27u"
CTRL_C = "\x03"
PASTE_START = "\x1b[200~"
PASTE_END = "\x1b[201~"
# After so long a silence, the rest of a sequence or of a paste counts as lost.
TIMEOUT_SECONDS = 1.0

_CONTROL_START = r"\x1b\[(?:\[|\?[\d;]{0,64}\$?|[0-?]{0,64})"
# Such as the terminal's colours or its model, for which another program has asked.
_REPLY_START = r"\x1b(?:\]\d|P[\d>!])[^\x00-\x1f]{0,256}"
_PIECE = re.compile(
    rf"(?P<unfinished>(?:{_CONTROL_START}|{_REPLY_START}\x1b?|\x1b[\]P]?)\Z)"
    rf"|(?P<reply>{_REPLY_START}(?:\x07|\x1b\\)?|\x1b\[[?>][\d;]*c)"
    rf"|(?P<control>{_CONTROL_START}[$@-~])"
    rf"|(?P<broken>{_CONTROL_START})"
    r"|(?P<text>\x1b|[^\x1b]+)"
)
# Nobody types these at once, so they belong to what was taken for the Esc key.
_REST_OF_A_REPORT = re.compile(r"\[(<\d+;|\d+;\d+R|20[01]~)|\]\d+;rgb:")


class InputMender:
    def __init__(self) -> None:
        self._unfinished = ""
        self._paste: list[str] | None = None
        self._last_heard_at = 0.0

    def mended(self, text: str, now: float) -> str:
        """Take what has just arrived, which may be nothing, and return what can be read now."""
        if not text:
            return self._after_silence(now - self._last_heard_at)
        if text == CTRL_C:
            return self._give_up() + CTRL_C

        if not self._unfinished and self._paste is None and _REST_OF_A_REPORT.match(text):
            text = ESC + text
        text, self._unfinished = self._unfinished + text, ""
        passed = ""
        for piece in _PIECE.finditer(text):
            passed += self._take(piece.lastgroup, piece[0])
            # A mouse that moves does not keep a paste open.
            if piece.lastgroup != "control" or piece[0] == PASTE_START:
                self._last_heard_at = now
        return passed

    def _after_silence(self, seconds: float) -> str:
        if self._unfinished == ESC and self._paste is None and seconds >= ESCAPE_DELAY:
            self._unfinished = ""
            return ESCAPE_KEY
        return self._give_up() if seconds > TIMEOUT_SECONDS else ""

    def _give_up(self) -> str:
        self._unfinished = ""
        return self._end_paste()

    def _take(self, kind: str | None, text: str) -> str:
        if kind == "unfinished":
            self._unfinished = text
        elif text == PASTE_END:
            return self._end_paste()
        elif self._paste is not None:
            if kind == "text" and text != ESC:
                self._paste.append(text)
        elif text == PASTE_START:
            self._paste = []
        elif kind in ("control", "text"):
            return text
        return ""

    def _end_paste(self) -> str:
        paste, self._paste = self._paste, None
        return f"{PASTE_START}{''.join(paste)}{PASTE_END}" if paste else ""
