from tests.helpers.driving import backend_held, lanes_from, running
from tests.helpers.tiers import quick_first
from tests.soak.inputs import click
from tui.playback.commands import Load
from tui.widgets.canvas import Canvas


@quick_first(("before", "after"), [("dtlz2", "zdt1"), ("zdt1", "dtlz2"), ("oneminmax", "ojzj-2")])
async def test_no_click_on_the_old_picture_reaches_the_new_lanes(before, after):
    async with running(lanes=lanes_from(problem=before), generation=30) as session:
        app = session.app
        await session.settled()
        with backend_held(app):
            app.changes.load(Load(lanes_from(problem=after)))
            await session.pilot.pause()
            for pane in app.main.query(Canvas):
                for spot in pane.grid.spots if pane.lanes_in_picture else ():
                    if spot.height > 1 or spot.gesture == "drag":
                        x = pane.region.x + spot.x + spot.width // 2
                        await click(session.pilot, x, pane.region.y + spot.y, 1)
            await session.burst("b", "M")
        await session.until(lambda: app.frame.problem.name == after)
        await session.settled()
        assert (app.screen, app.frame.time) == (app.main, 0)
        assert app.frame.tracked == app.frame.spec.assessment.deciding_indicator


async def test_play_goes_on_after_a_box_has_closed_with_a_frame_unconfirmed(monkeypatch):
    async with running(generation=900, paused=False) as session:
        app = session.app
        await session.press("question_mark")
        await session.until("Help")
        with monkeypatch.context() as patched:
            # What waits for a screen to be painted is dropped when that screen closes.
            dropped = []
            patched.setattr(app, "call_after_refresh", dropped.append)
            await session.until(lambda: dropped)
        stuck_at = app.frame.generation
        await session.press("escape")
        await session.until(lambda: app.frame.generation > stuck_at + 2)
