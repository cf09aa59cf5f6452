import numpy as np

import sim
from tests.helpers.driving import running
from tests.helpers.lanes import lane_with
from tests.helpers.user_files import CROWDING, SHUFFLED
from tui.playback.launch import Allowance


def test_a_run_that_has_forgotten_its_past_makes_it_again(monkeypatch):
    monkeypatch.setattr("sim.engine.record.BYTES_BEFORE_FORGETTING", 5000)
    run = sim.Run(sim.Settings(variant=SHUFFLED["rule"], seed=1))
    run.advance(3)
    early, genomes = run.checkpoint(), [run.advance(1) or run.genomes for _ in range(20)]
    run.restore(early)
    run.advance(20)
    assert np.array_equal(run.genomes, genomes[-1])


async def test_a_full_record_stops_the_lanes_and_keeps_the_past():
    lanes = (lane_with(variant=CROWDING["stale"], seed=1),)
    async with running(lanes=lanes, allowance=Allowance(record_bytes=1_000_000)) as session:
        await session.press(*"+" * 9, "space")
        await session.until("has reached its limit of 1 MB")
        await session.press("escape", "r", "right")
        await session.at(1)
