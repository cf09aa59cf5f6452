import pytest

from tests.helpers.driving import lanes_from, running
from tests.helpers.solutions import assert_holds
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import WRITING_PROBLEM, problem_file
from tui.apps.tour_pages import PAGES
from tui.apps.tour_stops import guided_tour
from tui.playback.commands import AskSolutions, Cancel, Load, Step
from tui.playback.launch import Launch
from tui.playback.player import Player

COUNTING = "open('calls', 'a').write('.' * len(x))"


@pytest.mark.slow
@pytest.mark.parametrize("last_key", ["escape", "enter"])
async def test_the_tour_gives_a_users_run_back_without_evaluating_it_again(
    tmp_path, monkeypatch, last_key
):
    monkeypatch.chdir(tmp_path)
    problem_file(tmp_path, line=COUNTING)
    lanes = lanes_from("classic", problem="p.py", population=4)
    async with running(lanes=lanes, generation=20) as session:
        await session.press("m")
        await session.until("20 of 20 runs done")
        calls = (tmp_path / "calls").stat().st_size
        steps = len(guided_tour(1).stops)
        await session.press("escape", "g")
        await session.until("Tour 1/")
        while session.app.tour.state.index < steps - 1:
            await session.press("enter")
        await session.until(lambda: session.app.frame.spec.problem.bits == 601)
        await session.press(last_key)
        await session.until(lambda: session.app.frame.lineup == lanes)
        await session.at(20)
        await session.press("m")
        await session.until("20 of 20 runs done")
        assert (tmp_path / "calls").stat().st_size == calls


@quick_first("keys", [["n"], ["R"], ["p", "enter"], ["q"], ["ctrl+c"]])
async def test_a_run_that_took_long_is_dropped_only_after_a_question(tmp_path, monkeypatch, keys):
    monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", 0)
    lanes = lanes_from("classic", "current", problem=str(problem_file(tmp_path)), population=4)
    async with running(lanes=lanes, generation=5) as session:
        app = session.app
        for answer in (["escape"], ["enter"], ["down", "enter"]):
            assert (app.lanes, app.frame.generation, app.is_running) == (lanes, 5, True)
            await session.press(*keys)
            await session.until("That drops results which took")
            assert not [each for each in app._notifications if each.message.startswith("u ")]
            await session.press(*answer)
        assert app.return_code == 0 if keys[0] in ("q", "ctrl+c") else app.lanes != lanes


async def test_who_keeps_a_run_that_lies_behind_the_tour_can_save_it(tmp_path, monkeypatch):
    monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", 0)
    monkeypatch.chdir(tmp_path)
    path = problem_file(tmp_path, line="return x[:, 0], x[:, 1] - x[:, 0]")
    lanes = lanes_from("classic", problem=str(path), population=4)
    async with running(lanes=lanes, generation=5) as session:
        session.app.tour.begin(index=len(PAGES))
        await session.until(lambda: session.app.frame.lineup != lanes)
        await session.press("q")
        await session.until("Keep them, and leave the tour; x saves the solutions")
        await session.press("enter", "x", "enter")
        await session.until("Saved the solutions")
    assert_holds(next(tmp_path.glob("*-gen5-solutions.csv")), lanes, 5)


@pytest.mark.parametrize("move", [Step(1), Cancel(), Load(lanes_from("steady"))])
def test_a_move_right_behind_the_wish_to_save_does_not_drop_it(move):
    lanes = lanes_from("classic")
    player = Player(Launch(lanes, paused=True), lambda _: None, pytest.fail)
    answers = []
    player.ask(AskSolutions(with_genomes=True), answers.append)
    player.obey(move)
    ((solutions,),) = answers
    assert (solutions.measures.spec, solutions.measures.generation) == (lanes[0], 0)


@pytest.mark.slow
async def test_what_drops_nothing_or_took_little_needs_no_question(tmp_path, monkeypatch):
    lanes = lanes_from("classic", problem=str(problem_file(tmp_path)), population=4)
    async with running(lanes=lanes, generation=5) as session:
        await session.press("n")
        await session.until(lambda: session.app.frame.lineup != lanes)
        monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", 0)
        await session.press("a")
        await session.until("A new lane")
        await session.press("enter")
        await session.until(lambda: len(session.app.frame.lanes) == 2)


async def test_a_seed_whose_first_population_fails_keeps_the_run_before_it(tmp_path):
    (tmp_path / "p.py").write_text(
        "import os, numpy as np, sim\n"
        f"fails = lambda: os.path.exists({str(tmp_path / 'fail')!r})\n"
        "problem = sim.Problem(lambda x: x * (np.nan if fails() else 1), [0, 0], [1, 1])\n"
    )
    lanes = lanes_from("classic", problem=str(tmp_path / "p.py"), population=4)
    async with running(lanes=lanes, generation=3) as session:
        (tmp_path / "fail").touch()
        await session.press("n")
        await session.until("the function gave NaN")
        await session.press("escape", "left")
        await session.at(2)
        assert session.app.frame.lineup == lanes


async def test_long_work_cannot_be_dropped_unasked_one_lane_at_a_time(tmp_path, monkeypatch):
    (tmp_path / "f.py").write_text(WRITING_PROBLEM.format(inside=""))
    lanes = lanes_from("classic", "current", problem=str(tmp_path / "f.py"), population=4)
    async with running(lanes=lanes, generation=5) as session:
        seconds = session.app.frame.seconds_by_lane.values()
        between = (max(seconds) + sum(seconds)) / 2
        monkeypatch.setattr("tui.apps.lane_changes.ASKING_SECONDS", between)
        await session.press("R")
        await session.until("That drops results which took")
