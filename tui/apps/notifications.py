"""The remarks that appear over the screen for a while."""

from textual.app import App
from textual.notifications import Notification

from sim.reports.wording import plain

LETTERS_READ_A_SECOND = 14
MIN_SECONDS_LEFT = 0.01


class SafeNotification(Notification):
    """Textual's own can expire just as it is put up. A timer then spins, and the app freezes."""

    @property
    def time_left(self) -> float:
        return max(super().time_left, MIN_SECONDS_LEFT)

    @property
    def has_expired(self) -> bool:
        return super().time_left <= 0


def notify_for_reading(app: App[None], text: str) -> None:
    """Show the text, if there is any, for as long as it takes to read."""
    if text:
        app.notify(plain(text), markup=False, timeout=len(text) / LETTERS_READ_A_SECOND)
