"""The invitation, on the host's screen."""

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import Static

from sim.reports.wording import count_of
from tui.demo.invitation import Invitation, qr_code
from tui.screens.base import Box

BORDER_ROWS = 2
# What the words beside the code need.
MIN_WORDS_WIDTH = 36


class InvitationBox(Box[None]):
    BINDINGS = [Binding("escape,enter,j", "dismiss", "Close"), Binding("q", "app.quit", "Quit")]

    def __init__(self, invitation: Invitation, is_ascii: bool) -> None:
        super().__init__()
        self._invitation = invitation
        self._is_ascii = is_ascii
        self._code = Static(id="code")
        self._box = Vertical(classes="box")

    def compose(self) -> ComposeResult:
        invitation = self._invitation
        words = [invitation.ssh_line, *invitation.remarks]
        if invitation.link:
            words[:1] = [
                "Scan the code, or open the link above.",
                f"Or in a terminal:\n{words[0]}",
            ]
        with self._box as box:
            box.border_title = Content(invitation.link or "Joining this demo")
            yield Horizontal(self._code, Static(Text("\n\n".join(words)), id="words"))

    def show_guests(self, count: int) -> None:
        self._box.border_subtitle = f"{count_of(count, 'guest')} · Esc closes, and j shows it again"

    def on_resize(self, event: events.Resize) -> None:
        link = self._invitation.link
        width, height = event.size
        code = link and qr_code(link, width - MIN_WORDS_WIDTH, height - BORDER_ROWS, self._is_ascii)
        self._code.update(code or ("The QR code needs a\nlarger window." if link else ""))
        self._code.display = bool(link)
