import asyncio
import csv
import io

import pytest

from sim.experiments.measuring import measure
from tests.helpers.commands import nsga_lab
from tests.helpers.driving import lanes_from, running
from tests.helpers.manual import python_examples
from tests.helpers.tiers import quick_first
from tests.soak.launches import write_users_files
from tests.soak.walks import Walk
from tui.playback.backend import FrameReady
from tui.playback.study import RunFinished
from tui.widgets.messages import RunAction


@pytest.mark.slow
async def test_a_files_name_is_neither_markup_nor_an_escape_sequence(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "rule[k=-1]\x1b[31m.py"
    (tmp_path / name).write_text(python_examples("guides/own-rule.md")[0])
    async with running(lanes=lanes_from(name)) as session:
        await session.press("S")
        await session.until("rule[k=-1]?[31m.py: what happened")
    rows = nsga_lab("run --generations 1 --format csv --solutions s.csv --lane", name).stdout
    for text in (rows, (tmp_path / "s.csv").read_text("utf-8")):
        variants = {row["variant"] for row in csv.DictReader(io.StringIO(text))}
        assert variants == {r"rule[k=-1]\x1b[31m.py"}


@quick_first("seed", range(8), count=1)
async def test_nothing_raises_and_the_numbers_are_those_of_a_run_without_a_screen(
    seed, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    write_users_files(tmp_path)
    await Walk(seed, length=50).take()


async def test_messages_that_arrive_after_the_screens_are_gone_are_dropped():
    async with running() as session:
        app = session.app
        await session.press("m")
        await session.until("60 of 60")
        job = next(app.studies.present.plan.jobs())
        late = [
            FrameReady(app.frame, 0),
            RunFinished(app.studies.present, job, measure(job)),
            RunAction("help", app.screen),
        ]
        # Textual closes its screens first, and then delivers what is still queued.
        close_messages = app._close_messages

        async def post_and_close(wait=True):
            assert not app.screen_stack
            assert all(app.post_message(message) for message in late)
            while app.message_queue_size and not app.return_code:
                await asyncio.sleep(0)
            await close_messages(wait)

        app._close_messages = post_and_close
    assert not app.return_code
