import re
from collections import Counter

import pytest

from sim.comparison.presets import PRESETS
from tests.helpers.driving import SIZES, lanes_from, running
from tests.helpers.lessons import launch_of, opened
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import RARELY, failing_seeds, problem_file
from tui.apps.simulator import LabApp
from tui.widgets.curves import curve_of


async def test_many_seeds_compare_lanes_whose_settings_do_not_fit_each_other():
    lanes = lanes_from("classic,N=10", "classic,N=52,offspring=30", bits=12)
    async with running(lanes=lanes) as session:
        await session.press("m")
        await session.until("has a clearly smaller widest gap")
        assert "Does a larger N help?" not in session.prose


@pytest.mark.slow
async def test_the_app_runs_twenty_seeds_in_the_background():
    async with running() as session:
        await session.press("m", "escape", "right")
        await session.at(1)
        await session.press("m")
        await session.until("60 of 60 runs")
        assert "1. Steady-state 5.00" in session.prose
        await session.press("escape")
        await session.enter("population", "12")
        await session.press("m")
        await session.until("60 of 60 runs")
        assert {cell.population for cell in session.app.studies.present.plan.cells} == {12}


@pytest.mark.slow
async def test_many_seeds_judge_those_in_which_no_run_failed(tmp_path):
    path = str(problem_file(tmp_path, line=RARELY.replace("1.97", "1.99")))
    lanes = lanes_from("classic", "current", problem=path, population=6)
    settings = [{"problem": path, "population": 6, "variant": lane.variant.name} for lane in lanes]
    failed = [failing_seeds(each, 249) for each in settings]
    async with running(lanes=lanes) as session:
        await session.press("m")
        await session.until(f"The other {20 - len(set().union(*failed))} count")
        assert f"{sum(map(len, failed))} failed" in session.prose
        await session.until(lambda: "mesh failed" in session.prose and "1. " in session.prose)
        assert session.app.complaint is None


@pytest.mark.slow
async def test_many_seeds_stop_if_every_run_fails(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem_file(tmp_path, line="assert not os.path.exists('stop')")
    async with running(lanes=lanes_from("classic", problem="p.py", population=4)) as session:
        (tmp_path / "stop").touch()
        await session.press("m")
        await session.until("all of the first 5 runs failed")
        assert session.app.studies.present is None


@pytest.mark.parametrize("size", SIZES)
async def test_many_seeds_give_a_ranking_and_a_sentence_for_each_pair(size):
    async with running(
        size, lanes=lanes_from("classic", "steady", "steady,mating=random")
    ) as session:
        await session.press("m")
        await session.until("2. Classic ")
        assert "1. Steady-state " in session.text
        assert "in 20 of 20 seeds" in session.text


async def test_the_papers_numbers_stand_beside_the_seeds_of_its_own_settings_only():
    command = "nsga-lab --preset paper-76 --lane classic --lane current,mutation=bit-wise"
    async with opened(LabApp(launch_of(f"{command} --seed 1 --open seeds"))) as session:
        rows = [line for line in session.text.splitlines() if line[2:4] in ("1.", "2.")]
        assert " – " in rows[0] and "23, 26, 29" in rows[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "answer"),
    [(4, "Yes: Classic N=16 has clearly more points"), (36, "There is no clear difference")],
)
async def test_a_larger_n_is_judged_by_the_points_covered_where_those_count(population, answer):
    sizes = [f"classic,N={population}", f"classic,N={4 * population}"]
    async with running(lanes=lanes_from(*sizes, problem="ojzj-2")) as session:
        await session.press("m")
        await session.until(f"Does a larger N help? {answer}")


@quick_first(
    ("preset", "answer"),
    [
        ("larger-n", r"Does a larger N help\? Yes: Classic N=78 has a clearly smaller widest gap"),
        ("mating", r"Which mating is better\? Classic tournament has a .* Current-CD"),
    ],
)
async def test_a_preset_that_asks_is_answered(preset, answer):
    async with running((80, 24), lanes=PRESETS[preset].lineup(1)) as session:
        await session.press("m")
        await session.until(lambda: re.search(answer, session.prose))


@quick_first("size", [(80, 24), (120, 36)])
async def test_the_screen_and_the_saved_verdict_say_the_same(size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lanes = lanes_from("classic,N=20", "current,N=20", "classic,N=30", problem="zdt1")
    async with running(size, lanes=lanes) as session:
        await session.press("m")
        await session.until("60 of 60 runs done")
        await session.until("gen 249")
        screen = session.prose
        assert (
            "Unevenness" in screen
            and "the median over the seeds" in screen
            and "quartiles" not in screen
        )
        summary = session.app.screen.summary
        await session.press("M")
        await session.until("╭ Hypervolume")
        inks = Counter(ink for row in session.app.screen.curves.grid.rows for _, ink in row)
        assert sum(inks[f"lane{colour}"] > 10 for colour in range(6)) == 3
        await session.press("x", "enter")
        await session.until("Saved the verdict")

    saved = next(tmp_path.glob("*.txt")).read_text("utf-8").partition("generations 150-249: ")[2]
    sentences, _, rankings = saved.partition("\nBy ")
    assert "Does a larger N help?" in sentences and " ".join(sentences.split()) in screen
    medians = re.findall(r"N=\d0 +(\d\.\d+)", rankings)
    assert len(medians) == 12 and all(median in screen for median in medians)
    for lane, row in zip(summary.cells, summary.rows(), strict=True):
        assert curve_of(summary, lane, of_hypervolume=False)[249] == row["unevenness"]
        assert curve_of(summary, lane, of_hypervolume=True)[249] == row["hypervolume"]
