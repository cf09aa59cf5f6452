import itertools
import time
from functools import partial

from textual.widgets import Static

from tests.helpers.driving import running


async def test_a_remark_that_expires_while_it_is_put_up_does_not_freeze_the_app(monkeypatch):
    delays = []

    def note_delay(self, delay, *_, **__):
        delays.append(delay)

    async with running() as session:
        # With a negative delay, the real timer would spin for ever.
        monkeypatch.setattr(Static, "set_timer", note_delay)
        # Each look at this clock takes a second, so one remark expires between any two looks.
        for looks in range(10):
            clock = itertools.count(time.time())
            monkeypatch.setattr("textual.notifications.time", partial(next, clock))
            session.app.notify("Saved.", timeout=looks + 0.5)
            await session.pilot.pause()
            session.app.clear_notifications()
            await session.pilot.pause()
    assert 0 < len(delays) < 10 and min(delays) > 0
