import csv
import io
from dataclasses import replace

import sim
from tests.helpers.driving import SETTINGS, lanes_from, running
from tests.helpers.lanes import run_of
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import PYMOO_SCRIPT


@quick_first(
    "options", [{}, {"problem": "zdt1"}, {"script": str(PYMOO_SCRIPT), "script_args": "bits"}]
)
async def test_the_history_counts_the_evaluations_that_were_made(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lanes = lanes_from("classic,offspring=7", "current", population=12, **options)
    async with running(lanes=lanes, generation=9) as session:
        await session.press("x")
        await session.until("The history")
        await session.click("The history")
        await session.until("Saved generations")
    rows = list(
        csv.DictReader(io.StringIO((tmp_path / "nsga-lab-seed1-gen9.csv").read_text("utf-8")))
    )
    for number, lane in enumerate(lanes, start=1):
        run = run_of(lane)
        wanted = [run.evaluations] + [run.advance(1) or run.evaluations for _ in range(9)]
        assert [int(row["evaluations"]) for row in rows if row["lane"] == str(number)] == wanted
    if not options:
        assert [row["evaluations"] for row in rows if row["lane"] == "1"][:3] == ["12", "19", "33"]


async def test_the_export_has_each_lanes_own_generations(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running(lanes=lanes_from("classic", "classic,N=52"), generation=21) as session:
        await session.press("x", "down", "enter")
        await session.until("Saved generations 0 to 21")
    with next(tmp_path.iterdir()).open() as file:
        rows = list(csv.DictReader(file))
    assert [row["lane"] for row in rows].count("2") == 11
    larger = sim.Run(replace(SETTINGS, variant="classic", population=52))
    larger.advance(10)
    assert [int(rows[-1][name]) for name in ("generation", "evaluations", "mei")] == [
        10,
        572,
        larger.mei,
    ]
