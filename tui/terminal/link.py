"""How much the line to the terminal can take.

Buffers between here and a remote terminal hold megabytes, so a write that succeeds proves
nothing. After each frame the terminal is asked for its cursor position; the answer shows that
the frame has arrived.
"""

import math
from time import monotonic

from tui.terminal.budget import Budget
from tui.terminal.mirror import Mirror

PROBE = "\x1b[6n"
REMOTE_BYTES_A_SECOND = 34_000
# An answer can get lost, for instance among a guest's invalid input.
ANSWER_TIMEOUT_SECONDS = 5
FIRST_ANSWER_SECONDS = 3


class Link:
    """The state of the line to the terminal.

    Each counter has one writer: the app's thread, or for answers the input thread.
    """

    def __init__(
        self,
        remote: bool = False,
        ascii_only: bool = False,
        is_guests: bool = False,
        theme: str = "dark",
        remembers_theme: bool = False,
        is_picture: bool = False,
    ) -> None:
        self.remote = remote
        self.ascii_only = ascii_only
        # A guest's window has the size that the server gives it, whatever the terminal reports.
        self.is_guests = is_guests
        self.theme = theme
        self.remembers_theme = remembers_theme
        # Then there is no terminal, and all colours can be shown.
        self.is_picture = is_picture
        # It takes all output, in place of the terminal.
        self.mirror: Mirror | None = None
        self.bytes_sent = 0
        self._probes = 0
        self._answers = 0
        self._first_probe_at = math.inf
        self._last_event_at = 0.0
        self._budget = Budget(lambda: self.bytes_sent, REMOTE_BYTES_A_SECOND, burst=5000)

    @property
    def frames_in_flight(self) -> int:
        """The number of frames that have not arrived yet.

        It is 0 for a terminal that never answers, which is paced by the byte budget alone.
        """
        if not self._answers and monotonic() > self._first_probe_at + FIRST_ANSWER_SECONDS:
            return 0
        is_overdue = monotonic() > self._last_event_at + ANSWER_TIMEOUT_SECONDS
        if is_overdue:
            return 0
        return max(self._probes - self._answers, 0)

    def note_probe(self) -> None:
        now = monotonic()
        # Only one is written off at a time: the others may be late, not lost.
        if self._answers and now > self._last_event_at + ANSWER_TIMEOUT_SECONDS:
            self._probes -= 1
        self._probes = max(self._probes, self._answers) + 1
        self._first_probe_at = min(self._first_probe_at, now)
        self._last_event_at = now

    def note_answer(self) -> None:
        self._answers += 1
        self._last_event_at = monotonic()

    def has_room(self, urgent: bool) -> bool:
        max_in_flight = 1 if urgent else 0
        return self.frames_in_flight <= max_in_flight

    def delay(self) -> float:
        """Return the seconds until the byte budget allows another frame."""
        return self._budget.delay() if self.remote else 0.0
