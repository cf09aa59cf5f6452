import pytest

from tui.terminal.link import Link


@pytest.mark.parametrize(
    ("seconds_a_frame", "lost"), [(0.05, ()), (1, ()), (4, ()), (0.05, (5, 9))]
)
def test_a_link_of_any_speed_drains_and_recovers_from_lost_answers(
    monkeypatch, seconds_a_frame, lost
):
    now = 0
    monkeypatch.setattr("tui.terminal.link.monotonic", lambda: now)
    link, arrivals, sent_at = Link(), [], []
    for tick in range(1200):
        now = tick / 10
        while arrivals and arrivals[0] <= now:
            arrivals.pop(0)
            if len(sent_at) not in lost:
                link.note_answer()
        if link.has_room(urgent=False):
            link.note_probe()
            sent_at.append(now)
            arrivals.append(max([now, *arrivals]) + seconds_a_frame)
    assert len(arrivals) <= 1
    assert sum(time >= 100 for time in sent_at) >= 0.8 * 20 / max(seconds_a_frame, 0.1)
