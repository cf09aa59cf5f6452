"""No key ends the app: the combinations that are most apt to."""

import csv
import io
import itertools
import time
from functools import partial

import pytest
from textual.widgets import OptionList, Static

import sim
from sim.comparison.presets import PRESETS
from sim.platforms import shell_word
from tests.commands import nsga_lab
from tests.lanes import run_of
from tests.manual import python_examples
from tests.tiers import quick_first
from tests.tui.driving import lanes_from, running
from tests.user_files import PYMOO_SCRIPT


@quick_first("generation", [400, 401, 402, 900])
async def test_why_opens_on_every_lane_also_where_the_other_rule_removes_nobody(generation):
    async with running(generation=generation) as session:
        for lane in "123":
            await session.press(lane, "s")
            await session.until("what happened")
            await session.press("b", "home", "right", "b", "escape")
            await session.until(lambda: session.app.screen is session.app.main)


@quick_first(
    ("opening", "closing"),
    [("x", "enter"), ("p", "enter"), ("a", "enter"), ("l", "escape"), ("m", "escape")],
    count=2,
)
async def test_keys_that_arrive_together_open_and_close_one_box(
    opening, closing, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    async with running() as session:
        await session.burst(opening, opening)
        await session.until(lambda: session.app.screen is not session.app.main)
        await session.pilot.pause()
        assert len(session.app.screen_stack) == 2
        await session.burst(closing, closing)
        await session.until(lambda: session.app.screen is session.app.main)
        assert len(session.app.lanes) == (4 if opening == "a" else 3)


@pytest.mark.parametrize("opening", [["p"], ["ctrl+p"], ["c", "space"]])
async def test_a_list_that_has_no_size_cannot_be_paged(opening):
    async with running() as session:
        await session.press(*opening)
        menu = session.app.screen.query(OptionList).first()
        await session.until(lambda: menu.highlighted is not None and menu.size)
        await session.press("pagedown")
        await session.until(lambda: menu.highlighted > 1)

        # It keeps the focus, and forgets its lines.
        menu.styles.max_height = 0
        await session.until(lambda: not menu.size)
        options = list(menu.options)
        menu.clear_options().add_options(options).highlighted = 1
        await session.press("pagedown", "pageup")
        assert session.app.is_running and menu.highlighted == 1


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


async def test_the_command_is_shown_for_lanes_whose_settings_do_not_fit_each_other():
    async with running(lanes=lanes_from("classic,offspring=26", "steady")) as session:
        await session.press("l")
        await session.until(f"-N 26 --variants {shell_word('classic,steady')} --seed 1")


async def test_many_seeds_compare_lanes_whose_settings_do_not_fit_each_other():
    lanes = lanes_from("classic,N=10", "classic,N=52,offspring=30", bits=12)
    async with running(lanes=lanes) as session:
        await session.press("m")
        await session.until("has a clearly smaller widest gap")
        assert "Does a larger N help?" not in session.prose


@pytest.mark.slow
async def test_a_preset_takes_the_classic_variant_for_a_scripts_own():
    async with running(lanes=lanes_from(script=str(PYMOO_SCRIPT), script_args="reals")) as session:
        await session.press("p")
        await session.until(PRESETS["lotz"].title)
        await session.click(PRESETS["lotz"].title)
        await session.until(lambda: session.app.frame.spec.problem.name == "lotz")
        assert [lane.variant.name for lane in session.app.frame.lineup] == ["classic", "current"]


@pytest.mark.slow
async def test_a_lane_is_refused_beside_a_script_that_runs_alone():
    async with running(lanes=lanes_from(script=str(PYMOO_SCRIPT), script_args="moead")) as session:
        await session.press("a")
        await session.until("A new lane")
        await session.press("enter")
        await session.until("so it runs alone")
        assert session.app.complaint is None


@pytest.mark.slow
async def test_a_files_name_is_neither_markup_nor_an_escape_sequence(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "rule[k=-1]\x1b[31m.py"
    (tmp_path / name).write_text(python_examples("own-rule.md")[0])
    async with running(lanes=lanes_from(name)) as session:
        await session.press("S")
        await session.until("rule[k=-1]?[31m.py: what happened")
    rows = nsga_lab("run --generations 1 --format csv --solutions s.csv --lane", name).stdout
    for text in (rows, (tmp_path / "s.csv").read_text("utf-8")):
        variants = {row["variant"] for row in csv.DictReader(io.StringIO(text))}
        assert variants == {r"rule[k=-1]\x1b[31m.py"}


@pytest.mark.parametrize("once", [False, True])
def test_a_rule_is_never_asked_to_score_a_single_point(once):
    sizes = set()

    def first_objective(points):
        sizes.add(len(points))
        return points[:, 0]

    rule = sim.Rule(score=first_objective, once=once)
    for seed in range(5):
        sim.Run(sim.Settings(variant=rule, problem="zdt1", population=10, seed=seed)).advance(10)
    assert min(sizes) == 2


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
